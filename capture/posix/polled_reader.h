#pragma once

#include <array>

#include "capture/live/port.h"
#include "capture/posix/file_descriptor.h"

namespace bustap {

// The read loop that ports and sockets share.
class PolledReader {
 public:
  // Waits up to `patience` on a non-blocking file. What came is then in `bytes`.
  Port::Reading read(const FileDescriptor& file, Nanos patience);

  ByteView bytes() const { return ByteView(buffer_).first(size_); }

 private:
  std::array<std::uint8_t, 4096> buffer_{};
  std::size_t size_ = 0;
};

}  // namespace bustap
