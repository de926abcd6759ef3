#pragma once

#include "store/capture_file.h"

namespace bustap {

// The timed bytes of a capture file, put together from its chunk blocks and its frames.
std::unique_ptr<Source> open_stored_source(const CaptureFile& file);

}  // namespace bustap
