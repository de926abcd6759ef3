#include "store/bookmarks.h"

namespace bustap {

std::vector<Bookmark> read_bookmarks(const Database& database) {
  std::vector<Bookmark> bookmarks;
  Statement rows(database, "SELECT id, comment FROM bookmark_row CROSS JOIN frame_row ON id = frame_id ORDER BY 1");
  while (rows.step()) bookmarks.push_back({static_cast<FrameId>(rows.integer(0)), std::string(rows.text(1))});
  return bookmarks;
}

void write_bookmark(const Database& database, const Bookmark& bookmark) {
  Statement(database, "INSERT OR REPLACE INTO bookmark_row VALUES (?, ?)")
      .with(bookmark.frame, std::string_view(bookmark.comment))
      .step();
}

void erase_bookmark(const Database& database, FrameId frame) {
  Statement(database, "DELETE FROM bookmark_row WHERE frame_id = ?").with(frame).step();
}

std::vector<LooseBookmark> loosen_bookmarks(const std::vector<Bookmark>& bookmarks, const Database& database) {
  std::vector<LooseBookmark> loose;
  loose.reserve(bookmarks.size());
  for (const Bookmark& bookmark : bookmarks)
    loose.push_back({read_mark(database, bookmark.frame).offset, bookmark.comment});
  return loose;
}

void carry_bookmarks(const std::vector<LooseBookmark>& bookmarks, const std::string& path) {
  const Database to(path, Database::Access::write, path);
  to.execute("BEGIN; DELETE FROM bookmark_row");
  Bookmark last;
  for (const LooseBookmark& bookmark : bookmarks) {
    const FrameId frame = frame_at_offset(to, bookmark.offset);
    // Two frames may have become one.
    last = {frame, frame == last.frame ? last.comment + "; " + bookmark.comment : bookmark.comment};
    write_bookmark(to, last);
  }
  to.execute("COMMIT");
}

}  // namespace bustap
