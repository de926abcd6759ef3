#include "store/stored_values.h"

#include "store/stored_chunks.h"

namespace bustap {

std::vector<FrameId> frames_of_last_changes(const Database& database, std::uint8_t unit, FrameId until) {
  std::vector<FrameId> frames;
  Statement fields(database, "SELECT id FROM field WHERE unit = ?");
  Statement changes(database, R"sql(
      SELECT frame_id FROM value_row WHERE field = ? AND frame_id <= ? ORDER BY frame_id DESC LIMIT 2)sql");
  for (fields.with(unit); fields.step();) {
    for (changes.with(fields.integer(0), until); changes.step();) {
      frames.push_back(static_cast<FrameId>(changes.integer(0)));
    }
  }
  return frames;
}

std::vector<StoredNumber> read_numbers(const Database& database, const ValueKey& key, FrameRange range) {
  std::vector<StoredNumber> numbers;
  Statement field(database, "SELECT id FROM field WHERE unit = ? AND register_table = ? AND address IS ? AND name = ?");
  if (!field.with(key.unit, to_string(key.table), key.address, std::string_view(key.name)).step()) return numbers;
  Statement rows(database, R"sql(
      SELECT frame_id, start, value FROM value_row CROSS JOIN frame_row ON id = frame_id
      WHERE field = ?1 AND value NOT NULL AND frame_id <= ?3
        AND frame_id >= coalesce((SELECT max(frame_id) FROM value_row WHERE field = ?1 AND frame_id <= ?2), 0)
      ORDER BY frame_id)sql");
  for (rows.with(field.integer(0), range.first, range.last); rows.step();) {
    numbers.push_back({static_cast<FrameId>(rows.integer(0)),
                       rows.is_null(1) ? std::nullopt : std::optional(stored_time(rows, 1)), rows.real(2)});
  }
  return numbers;
}

}  // namespace bustap
