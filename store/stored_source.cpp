#include "store/stored_source.h"

#include "capture/held_chunk.h"
#include "store/stored_chunks.h"

namespace bustap {
namespace {

// Its statements run side by side, so they all see the file as it was when the first began.
class StoredSource : public Source {
 public:
  explicit StoredSource(const CaptureFile& file)
      : file_(file),
        chunks_(file.database(), 0),
        frames_(file.database(), "SELECT bytes FROM frame_row ORDER BY id"),
        total_(file.byte_count()),
        continued_(file.is_continued()) {
    Statement unframed(file.database(), "SELECT bytes FROM unframed");
    if (unframed.step()) unframed_.assign(unframed.blob(0).begin(), unframed.blob(0).end());
  }

  const RecordingInfo& info() const override { return file_.info(); }

  std::optional<double> progress() const override {
    return static_cast<double>(chunks_.offset()) / static_cast<double>(std::max<std::uint64_t>(total_, 1));
  }

  const Chunk* next() override {
    // A rotation cuts after a frame, when the headers of some later bytes are already stored.
    const std::uint64_t left = continued_ ? total_ - std::min(total_, chunks_.offset()) : UINT64_MAX;
    const std::size_t whole_size = left == 0 ? 0 : chunks_.next(chunk_);
    if (whole_size == 0) return nullptr;
    const std::size_t size = std::min<std::uint64_t>(whole_size, left);
    bytes_.clear();
    while (bytes_.size() < size) {
      if (piece_.empty()) piece_ = next_piece();
      const ByteView part = piece_.first(std::min(piece_.size(), size - bytes_.size()));
      bytes_.insert(bytes_.end(), part.begin(), part.end());
      piece_ = piece_.subspan(part.size());
    }
    bytes_.resize(whole_size);
    chunk_.bytes = bytes_;
    if (size < whole_size) chunk_ = (last_part_ = slice(chunk_, 0, size)).view();
    return &chunk_;
  }

 private:
  ByteView next_piece() {
    if (past_frames_) fail_as_damaged(file_.database(), chunks_.offset());
    past_frames_ = !frames_.step();
    return past_frames_ ? ByteView(unframed_) : frames_.blob(0);
  }

  const CaptureFile& file_;
  StoredChunks chunks_;
  Statement frames_;
  std::uint64_t total_;
  bool continued_;
  Bytes unframed_;
  ByteView piece_;
  bool past_frames_ = false;
  Bytes bytes_;
  HeldChunk last_part_;
  Chunk chunk_;
};

}  // namespace

std::unique_ptr<Source> open_stored_source(const CaptureFile& file) {
  return std::make_unique<StoredSource>(file);
}

}  // namespace bustap
