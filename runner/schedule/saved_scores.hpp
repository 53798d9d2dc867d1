#pragma once

#include "runner/schedule/task_plan.hpp"

// The methods that bring museval's scores instead of estimates. All of these throw InputError.

namespace qpcp {

/// Refuses settings under which the run's own figures would not compare with museval's.
void require_museval_protocol(const Experiment& experiment);

/// For a layout without audio: a clip's length, from its own scores.
ClipShape shape_of_scores(const Clip& clip, const Dataset& dataset);

/// The record of a task whose method has a `scores_file`.
Record read_saved_scores(const ClipPlan& plan, const Task& task);

}  // namespace qpcp
