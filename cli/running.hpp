#pragma once

#include "runner/schedule/run.hpp"

// What the commands share that carry out a run.

namespace qpcp::cli {

/// Says what there is to do.
void announce(const Run& run);

/// Does it, with a progress bar.
Results execute_with_progress(Run& run);

}  // namespace qpcp::cli
