#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "capture/error.h"
#include "capture/input_file.h"
#include "capture/source.h"

namespace bustap {

// What the user says about a recording.
struct InputOptions {
  std::string format;                 // empty: the content decides
  std::optional<LineSettings> line;   // replaces what the recording says
  std::optional<Nanos> latency;       // likewise
  std::vector<std::string> channels;  // empty: the reader chooses
  Warn warn = [](const std::string&) {};
  std::function<void()> on_idle;  // before each wait for a pipe that has nothing at hand
};

// Finds the format and applies the options. Throws Error.
std::unique_ptr<Source> open_recording(InputFile file, const InputOptions& options);

// Puts the user's line settings and latency in place of the source's own.
std::unique_ptr<Source> with_overrides(std::unique_ptr<Source> source, const InputOptions& options);

}  // namespace bustap
