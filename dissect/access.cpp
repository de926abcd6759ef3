#include "dissect/access.h"

#include <algorithm>

namespace bustap {
namespace {

// What follows the byte count at `count_at`. The frame's own length wins where the two disagree.
ByteView after_count(ByteView data, std::size_t count_at) {
  return data.subspan(std::min(count_at + 1, data.size()));
}

const Frame* normal_response(const Transaction& transaction) {
  const bool answered = transaction.status == Status::ok && transaction.response != nullptr;
  return answered && transaction.response->function() == transaction.function ? transaction.response : nullptr;
}

class AccessFinder {
 public:
  AccessFinder(const Transaction& transaction, std::vector<Access>& accesses)
      : request_(*transaction.request),
        asked_(request_.data()),
        answer_(normal_response(transaction)),
        accepted_(answer_ != nullptr || transaction.status == Status::broadcast),
        accesses_(accesses) {}

  void find() {
    if (asked_.size() < 4) return;
    switch (request_.function()) {
      case function::kReadCoils: return add_plain_read(Table::coil);
      case function::kReadDiscreteInputs: return add_plain_read(Table::discrete);
      case function::kReadHoldingRegisters: return add_plain_read(Table::holding);
      case function::kReadInputRegisters: return add_plain_read(Table::input);
      case function::kWriteCoil:
        // The high byte alone says on (FF) or off (00).
        return add_write({.table = Table::coil, .address = word_at(asked_, 0), .asked = 1}, asked_.subspan(2, 1));
      case function::kWriteRegister: return add_write({.address = word_at(asked_, 0), .asked = 1}, asked_.subspan(2));
      case function::kWriteCoils: return add_write(span_at(0, Table::coil), after_count(asked_, 4));
      case function::kWriteRegisters: return add_write(span_at(0, Table::holding), after_count(asked_, 4));
      case function::kReadWriteRegisters:
        if (asked_.size() < 8) return;
        add_write(span_at(4, Table::holding), after_count(asked_, 8));
        return add_plain_read(Table::holding);
      case function::kReadFileRecord: return add_file_reads();
      case function::kWriteFileRecord: return add_file_writes();
      default: return;
    }
  }

 private:
  Access span_at(std::size_t at, Table table) const {
    return {.table = table, .address = word_at(asked_, at), .asked = word_at(asked_, at + 2)};
  }

  static Access file_group(ByteView group) {
    return {.table = Table::file, .file = word_at(group, 1), .address = word_at(group, 3), .asked = word_at(group, 5)};
  }

  void add(Access access, const Frame& frame, ByteView data) {
    const std::size_t held = access.holds_bits() ? data.size() * 8 : data.size() / 2;
    // Registers beyond those asked for are real values, but spare bits are padding.
    const std::size_t wanted = access.holds_bits() || access.operation == Operation::write ? access.asked : held;
    access.count = static_cast<std::uint16_t>(std::min({held, wanted, std::size_t{0x10000} - access.address}));
    access.frame = &frame;
    access.data = data;
    accesses_.push_back(access);
  }

  void add_read(Access access, ByteView data) {
    access.done = answer_ != nullptr;
    add(access, access.done ? *answer_ : request_, data);
  }

  void add_plain_read(Table table) {
    add_read(span_at(0, table), answer_ != nullptr ? after_count(answer_->data(), 0) : ByteView());
  }

  void add_write(Access access, ByteView data) {
    access.operation = Operation::write;
    access.done = accepted_;
    add(access, request_, data);
  }

  void add_file_reads() {
    ByteView told = answer_ != nullptr ? after_count(answer_->data(), 0) : ByteView();
    for (ByteView groups = asked_.subspan(1); groups.size() >= kFileGroupHead;
         groups = groups.subspan(kFileGroupHead)) {
      // A group of the response is its length, the reference type and the registers.
      const std::size_t size = told.empty() ? 0 : std::min<std::size_t>(told[0] + 1U, told.size());
      add_read(file_group(groups), after_count(told.first(size), 1));
      told = told.subspan(size);
    }
  }

  void add_file_writes() {
    for (ByteView groups = asked_.subspan(1); groups.size() >= kFileGroupHead;) {
      const Access access = file_group(groups);
      groups = groups.subspan(kFileGroupHead);
      const std::size_t size = std::min(std::size_t{2} * access.asked, groups.size());
      add_write(access, groups.first(size));
      groups = groups.subspan(size);
    }
  }

  const Frame& request_;
  ByteView asked_;
  const Frame* answer_;
  bool accepted_;
  std::vector<Access>& accesses_;
};

}  // namespace

void find_accesses(const Transaction& transaction, std::vector<Access>& accesses) {
  accesses.clear();
  if (transaction.request != nullptr && transaction.request->intact()) AccessFinder(transaction, accesses).find();
}

}  // namespace bustap
