#pragma once

#include "runner/schedule/batch.hpp"

namespace qpcp {

/// Times each task that the batch has done, which was the warm-up. Each clip is loaded once, and
/// its variants then take turns, one at a time. A task that fails now gets that as its problem.
Times time_tasks(Batch& batch, const Call& call, const ProgressSink& progress);

}  // namespace qpcp
