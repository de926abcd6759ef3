#pragma once

#include <array>
#include <map>
#include <vector>

#include "dissect/transaction.h"
#include "report/diagnosis/mishearing.h"
#include "report/report.h"

namespace bustap {

// How often something was seen, and the first few frames that show it.
struct Sightings {
  static constexpr std::size_t kMostFrames = 5;

  std::uint64_t count = 0;
  std::vector<std::uint64_t> frames;

  void add(std::uint64_t frame);
  void add(const Sightings& others);
};

// The responses of a unit with one exception code.
struct Refusals : Sightings {
  std::string own_name;  // of the code, where the unit's profile gives one
};

struct UnitSymptoms {
  std::uint64_t asked = 0;  // intact requests that call for a response
  std::uint64_t answered = 0;
  std::uint64_t intact_replies = 0;
  Sightings timeouts;
  std::uint64_t noise_instead = 0;
  Sightings damaged_replies;
  Sightings collisions;  // damaged replies longer than one unit would send
  Sightings second_responses;
  Sightings late_responses;
  Sightings swapped;
  std::map<std::uint8_t, Refusals> exceptions;

  std::vector<Outage> outages;  // the longest few
  std::uint64_t outage_count = 0;
  Outage open_outage;
  std::uint64_t polls_missed = 0;  // in it, without retries
  std::uint64_t last_timeout = 0;  // a transaction's id

  bool in_outage() const;
};

// What the diagnosis goes by, gathered in bounded memory.
struct Symptoms {
  void add(const Frame& frame);
  void add(const Transaction& transaction);

  std::vector<UnitSymptoms> units = std::vector<UnitSymptoms>(256);
  std::uint64_t intact_frames = 0;
  std::uint64_t intact_bytes = 0;
  std::uint64_t intact_requests = 0;
  std::uint64_t retries = 0;
  Sightings damaged_requests;
  Sightings damaged_replies;
  Sightings swapped_requests;
  Sightings unasked;
  Sightings echoes;
  Sightings glitches;
  Sightings marked_intact;  // good frames with parity or framing marks

  // Responses that came after the master's next request, by how long it had waited for them.
  Histogram overtaken_waits;
  Sightings overtaken;
  std::uint64_t overtaken_in_turn = 0;  // the next request was still unanswered when they came
  Nanos slowest_overtaken{};
  Histogram prompt_response_times;
  Histogram timeout_waits;

  // Unreadable bursts, and those that start alike, by their first two bytes.
  Sightings noise;
  struct Signature : Sightings {
    std::uint64_t bytes = 0;
  };
  std::map<std::uint16_t, Signature> signatures;
  Garbage garbage;

  bool heard_xon_or_xoff = false;
  Sightings mended_by_xon_or_xoff;

 private:
  void add_unreadable(const Frame& frame);
  void add_reply(const Transaction& transaction, UnitSymptoms& unit);
  static void add_timeout(const Transaction& transaction, UnitSymptoms& unit);
  static void end_outage(UnitSymptoms& unit);

  std::uint64_t mending_tries_ = 0;
};

}  // namespace bustap
