#pragma once

#include "runner/schedule/task_plan.hpp"

// The methods that bring museval's scores instead of estimates. All of these throw InputError.

namespace qpcp {

/// Refuses settings under which the run's own figures would not compare with museval's.
void require_museval_protocol(const Experiment& experiment);

/// For a layout without audio: fills in the plan's inputs and length from the clip's own scores.
void plan_scored_clip(ClipPlan& plan, const Dataset& dataset);

/// The record of a task whose method has a `scores_file`.
Record read_saved_scores(const ClipPlan& plan, const Task& task);

}  // namespace qpcp
