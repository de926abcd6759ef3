#pragma once

#include <memory>

#include "capture/error.h"
#include "capture/live/mark_decoder.h"
#include "capture/posix/adapters.h"
#include "capture/posix/polled_reader.h"

struct sp_port;

namespace bustap {

// A serial port or a virtual one, open for reading only.
class SerialPort : public Port {
 public:
  // Without `line`, a real port waits to be tuned. Throws an Error with the remedy for a missing, busy or
  // forbidden port.
  SerialPort(const std::string& path, const std::optional<LineSettings>& line, const Warn& warn);
  ~SerialPort() override;

  const std::string& name() const override { return name_; }
  std::optional<LineSettings> line() const override { return line_; }
  bool is_tunable() const override { return is_real(); }
  bool tune(const LineSettings& line) override;
  bool marks_errors() const override;
  Nanos latency() const override { return adapter_.latency(line_.value_or(LineSettings{})); }
  bool latency_assumed() const override { return !adapter_.latency_timer; }
  Reading read(Nanos patience, Bytes& bytes, Bytes& marks) override;
  Reopen reopener() const override;

 private:
  bool is_real() const { return library_port_ != nullptr; }
  void open_and_lock();
  void lock(int handle) const;
  void open_with_library();
  void make_raw(const std::optional<LineSettings>& line) const;
  void verify_settings(const std::optional<LineSettings>& line) const;
  void discard_input();
  void lower_latency();
  bool has_overrun();

  std::string name_;
  std::optional<LineSettings> given_line_;
  std::optional<LineSettings> line_;
  Adapter adapter_;
  FileDescriptor file_;
  std::unique_ptr<sp_port, void (*)(sp_port*)> library_port_;
  PolledReader reader_;
  MarkDecoder mark_decoder_;
  std::optional<int> overruns_;
  std::optional<int> flags_to_restore_;
};

}  // namespace bustap
