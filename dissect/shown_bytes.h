#pragma once

#include <optional>
#include <vector>

#include "dissect/transaction.h"

namespace bustap {

// Where bytes of the message lie among the frame's bytes on the wire.
struct ByteRange {
  std::size_t first = 0;
  std::size_t size = 0;
};
ByteRange wire_range(const WireFrame& frame, ByteRange in_message);

// Whether these bytes of the message must be masked wherever the frame is shown decoded.
bool is_secret(const Frame& frame, ByteRange in_message);

// The bytes on the wire, with nothing where a profile calls it a secret.
using ShownByte = std::optional<std::uint8_t>;
std::vector<ShownByte> shown_bytes(const Frame& frame);

}  // namespace bustap
