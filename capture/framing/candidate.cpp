#include "capture/framing/candidate.h"

#include "capture/checksum.h"
#include "capture/framing/ascii.h"
#include "capture/message_shape.h"

namespace bustap {
namespace {

bool quantity_within(ByteView message, std::size_t at, std::uint16_t most) {
  return word_at(message, at) >= 1 && word_at(message, at) <= most;
}

bool is_sensible_request(ByteView message) {
  switch (message[1]) {
    case function::kReadCoils:
    case function::kReadDiscreteInputs: return quantity_within(message, 4, kMostReadBits);
    case function::kReadHoldingRegisters:
    case function::kReadInputRegisters: return quantity_within(message, 4, kMostReadRegisters);
    case function::kWriteCoil: return word_at(message, 4) == 0 || word_at(message, 4) == kCoilOn;
    case function::kDiagnostics: return word_at(message, 2) <= 21;
    case function::kWriteCoils: return message[6] == bytes_for_bits(word_at(message, 4));
    case function::kWriteRegisters: return message[6] == 2 * word_at(message, 4);
    case function::kReadFileRecord: return message[2] >= 7 && message[2] % 7 == 0 && message[3] == kFileReference;
    case function::kWriteFileRecord: return message[2] >= 9 && message[3] == kFileReference;
    case function::kReadWriteRegisters: return message[10] == 2 * word_at(message, 8);
    case function::kEncapsulated: return true;
    default: return false;
  }
}

bool is_sensible_response(ByteView message) {
  switch (message[1]) {
    case function::kWriteCoil:
    case function::kDiagnostics:
    case function::kWriteFileRecord:
    case function::kEncapsulated: return is_sensible_request(message);
    case function::kWriteCoils: return quantity_within(message, 4, kMostWrittenBits);
    case function::kWriteRegisters: return quantity_within(message, 4, kMostWrittenRegisters);
    case function::kReadFileRecord: return message[2] >= 2 && message[4] == kFileReference;
    case function::kReadFifoQueue: return message.size() >= 6 && word_at(message, 2) == 2 + 2 * word_at(message, 4);
    default: return message[1] > kExceptionBit && message.back() >= 1 && message.back() <= 11;
  }
}

// Only what is lawful for the function: a count of 0, or an odd one for registers, makes a chance match likely.
bool has_response_shape(ByteView message) {
  if (response_size(message) != message.size()) return false;
  const bool reads_registers = message[1] == function::kReadHoldingRegisters ||
                               message[1] == function::kReadInputRegisters ||
                               message[1] == function::kReadWriteRegisters;
  return !reads_registers || message[2] % 2 == 0;
}

std::uint8_t side_of(const ByteQueue& queue, std::size_t position) {
  const ChunkHeader& header = queue.run_at(position).header;
  if (header.direction != Direction::unknown) return static_cast<std::uint8_t>(header.direction);
  return static_cast<std::uint8_t>(header.channel == 0 ? 0 : header.channel + 2);
}

}  // namespace

Candidate describe(ByteView message, std::size_t wire_size, const ByteQueue& queue, std::size_t position) {
  Candidate candidate{.wire_size = static_cast<std::uint16_t>(wire_size),
                      .size = static_cast<std::uint16_t>(message.size()),
                      .unit = message[0],
                      .code = message[1],
                      .side = side_of(queue, position),
                      .request_shaped = request_size(message) == message.size(),
                      .response_shaped = has_response_shape(message),
                      .wants_no_reply = message[0] == kBroadcastUnit || silences_the_unit(message),
                      .silence_before = queue.silence_before(position)};
  for (std::size_t i = 2; i < 6; ++i) candidate.head = candidate.head << 8 | (i < message.size() ? message[i] : 0);
  // The checksum of an RTU frame is at hand, and that of the longer ASCII frame is too weak.
  const bool is_rtu = wire_size == message.size() + kCrcSize;
  const std::uint64_t digest = is_rtu ? word_at(queue.bytes(), position + message.size()) : crc16(message);
  candidate.fingerprint =
      std::uint64_t{candidate.head} << 32 | digest << 16 | (message.size() & 0xFF) << 8 | message[0];
  candidate.size_in_doubt = candidate.free_form() && is_rtu && (digest & 0xFF) == 0;
  candidate.sensible_request = candidate.request_shaped && is_sensible_request(message);
  candidate.sensible_response = candidate.response_shaped && is_sensible_response(message);
  const std::size_t answer_size =
      candidate.request_shaped || message[1] == function::kDiagnostics ? expected_response_size(message) : 0;
  candidate.answer_size = static_cast<std::uint16_t>(answer_size <= 0xFF + 3 ? answer_size : 0);
  return candidate;
}

std::optional<Candidate> ascii_candidate(ByteView bytes, const ByteQueue& queue, std::size_t position, Bytes& decoded) {
  const AsciiScan scan = scan_ascii(bytes.subspan(position));
  if (scan.outcome != AsciiScan::Outcome::whole) return std::nullopt;
  decode_ascii(bytes.subspan(position, scan.size), decoded);
  if (lrc(decoded) != 0) return std::nullopt;
  decoded.pop_back();
  Candidate candidate = describe(decoded, scan.size, queue, position);
  candidate.mode = Mode::ascii;
  return candidate;
}

}  // namespace bustap
