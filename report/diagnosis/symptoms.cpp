#include "report/diagnosis/symptoms.h"

#include <algorithm>

#include "capture/checksum.h"
#include "capture/framing/evidence.h"
#include "capture/message_shape.h"
#include "dissect/health.h"
#include "dissect/notes.h"

namespace bustap {
namespace {

constexpr std::size_t kMostOutages = 10;
constexpr std::size_t kMostSignatures = 512;
constexpr std::size_t kShortestForeignBlock = 6;
constexpr std::uint64_t kMostMendingTries = 400;
constexpr std::uint8_t kXon = 0x11;
constexpr std::uint8_t kXoff = 0x13;

bool is_whole_with_xon_or_xoff(ByteView bytes) {
  if (bytes.size() < 3 || bytes.size() > kLongestMessage + 1) return false;
  for (const std::uint8_t lost : {kXon, kXoff}) {
    Bytes frame = {lost};
    frame.insert(frame.end(), bytes.begin(), bytes.end());
    for (std::size_t at = 0; at < frame.size(); ++at) {
      if (at > 0) std::swap(frame[at - 1], frame[at]);
      if (crc16(frame) == 0) return true;
    }
  }
  return false;
}

}  // namespace

void Sightings::add(std::uint64_t frame) {
  ++count;
  if (frames.size() < kMostFrames) frames.push_back(frame);
}

void Sightings::add(const Sightings& others) {
  count += others.count;
  frames.insert(frames.end(), others.frames.begin(), others.frames.end());
  std::ranges::sort(frames);
  frames.resize(std::min(frames.size(), kMostFrames));
}

// With a single poll the master's retries cannot be told from its next polls, so many tries count too.
bool UnitSymptoms::in_outage() const {
  return polls_missed >= 3 || open_outage.requests >= 6;
}

void Symptoms::add(const Frame& frame) {
  if (!heard_xon_or_xoff) {
    heard_xon_or_xoff =
        std::ranges::any_of(frame.bytes, [](std::uint8_t byte) { return byte == kXon || byte == kXoff; });
  }
  if (frame.role == Role::echo) echoes.add(frame.id);
  if (!frame.intact()) return add_unreadable(frame);
  garbage.end_burst();
  ++intact_frames;
  intact_bytes += frame.bytes.size();
  intact_requests += frame.role == Role::request;
  if (frame.is_reply()) ++units[frame.unit()].intact_replies;
  if (frame.marks != 0) marked_intact.add(frame.id);
  if (frame.check == Check::swapped && frame.role != Role::echo) {
    (frame.is_reply() ? units[frame.unit()].swapped : swapped_requests).add(frame.id);
  }
}

void Symptoms::add_unreadable(const Frame& frame) {
  garbage.add(frame);
  if (frame.damage.kind == Damage::Kind::glitch) return glitches.add(frame.id);
  if (!heard_xon_or_xoff && mending_tries_++ < kMostMendingTries && is_whole_with_xon_or_xoff(frame.bytes)) {
    mended_by_xon_or_xoff.add(frame.id);
  }
  if (frame.role == Role::request) damaged_requests.add(frame.id);
  if (frame.is_reply()) {
    damaged_replies.add(frame.id);
    units[frame.unit()].damaged_replies.add(frame.id);
  }
  if (frame.role != Role::noise) return;

  noise.add(frame.id);
  ByteView block = frame.bytes;
  if (looks_like_glitch(block[0])) block = block.subspan(1);
  if (block.size() < kShortestForeignBlock) return;
  if (signatures.size() == kMostSignatures && !signatures.contains(word_at(block, 0))) {
    // Chance beginnings make room for those that recur.
    std::erase_if(signatures, [](const auto& entry) { return entry.second.count == 1; });
    if (signatures.size() == kMostSignatures) return;
  }
  Signature& signature = signatures[word_at(block, 0)];
  signature.add(frame.id);
  signature.bytes += block.size();
}

void Symptoms::add(const Transaction& transaction) {
  UnitSymptoms& unit = units[transaction.unit];
  const Frame* request = transaction.request;
  if (request == nullptr) {
    const Frame& response = *transaction.response;
    if (!response.has(notes::kDuplicateResponse)) return response.intact() ? unasked.add(response.id) : void();
    // One unit also answers twice when it answers a request that had timed out and then the retry.
    const bool follows_timeout = unit.last_timeout != 0 && transaction.id - unit.last_timeout <= 3;
    return (follows_timeout ? unit.late_responses : unit.second_responses).add(response.id);
  }
  if (!request->intact() || transaction.status == Status::broadcast) return;
  retries += request->has(notes::kRetry);
  if (transaction.response != nullptr) return add_reply(transaction, unit);
  if (!is_timeout(transaction)) return;
  add_timeout(transaction, unit);
  if (transaction.master_wait) timeout_waits.add(transaction.master_wait->best);
}

void Symptoms::add_reply(const Transaction& transaction, UnitSymptoms& unit) {
  const Frame& response = *transaction.response;
  ++unit.asked;
  if (unit.open_outage.requests > 0) end_outage(unit);
  if (!response.intact()) {
    const std::size_t due = expected_response_size(transaction.request->message()) + kCrcSize;
    if (response.mode == Mode::rtu && due > kCrcSize && response.bytes.size() > due) unit.collisions.add(response.id);
    return;
  }
  ++unit.answered;
  if (transaction.exception) {
    Refusals& refusals = unit.exceptions[*transaction.exception];
    refusals.add(response.id);
    refusals.own_name = transaction.exception_text;
  }
  if (!response.has(notes::kLateResponse)) {
    if (transaction.response_time) prompt_response_times.add(transaction.response_time->best);
    return;
  }
  unit.late_responses.add(response.id);
  overtaken.add(response.id);
  overtaken_in_turn += response.id == transaction.request->id + 2;
  if (transaction.master_wait) overtaken_waits.add(transaction.master_wait->best);
  if (transaction.response_time) slowest_overtaken = std::max(slowest_overtaken, transaction.response_time->high);
}

void Symptoms::add_timeout(const Transaction& transaction, UnitSymptoms& unit) {
  const Frame& request = *transaction.request;
  ++unit.asked;
  unit.timeouts.add(request.id);
  unit.last_timeout = transaction.id;
  unit.noise_instead += request.has(notes::kNoiseInstead);
  unit.polls_missed += !request.has(notes::kRetry);
  const auto start = request.timing ? std::optional(request.timing->start.best) : std::nullopt;
  Outage& outage = unit.open_outage;
  if (outage.requests++ == 0) {
    outage.first_frame = request.id;
    outage.from = start;
  }
  outage.last_frame = request.id;
  outage.to = start;
}

void Symptoms::end_outage(UnitSymptoms& unit) {
  if (unit.in_outage()) {
    ++unit.outage_count;
    unit.outages.push_back(unit.open_outage);
    if (unit.outages.size() > kMostOutages)
      unit.outages.erase(std::ranges::min_element(unit.outages, {}, &Outage::requests));
  }
  unit.open_outage = {};
  unit.polls_missed = 0;
}

}  // namespace bustap
