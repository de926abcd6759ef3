#pragma once

#include "store/chunk_codec.h"
#include "store/sqlite.h"

namespace bustap {

// The stored chunks in order, all but their bytes.
class StoredChunks {
 public:
  // Starts with the block that holds the byte at `offset`.
  StoredChunks(const Database& database, std::uint64_t offset);

  // Fills in the header and the marks and returns the number of bytes; 0 at the end. Throws Error.
  std::size_t next(Chunk& chunk);

  // Of the next chunk, in the byte stream.
  std::uint64_t offset() const { return offset_; }

 private:
  bool read_block();

  const Database& database_;
  Statement blocks_;
  ChunkDecoder decoder_;
  std::uint64_t offset_ = 0;
  bool finished_ = false;
};

// A column of nanoseconds. What a damaged file has beyond any recording is cut down, so that sums cannot overflow.
Nanos stored_time(const Statement& row, int column);

// For stored rows that contradict each other.
[[noreturn]] void fail_as_damaged(const Database& database, std::uint64_t offset);

}  // namespace bustap
