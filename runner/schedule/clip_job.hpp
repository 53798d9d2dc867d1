#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "runner/schedule/task_plan.hpp"
#include "runner/store/provenance.hpp"

namespace qpcp {

/// The expected cost of some of a clip's tasks, in arbitrary units.
double work_of(const ClipPlan& plan, const std::vector<Task*>& tasks);

/// Hears of each piece of work that gets done, and may ask to stop.
using WorkSink = std::function<Progress(double work)>;

/// Where a call's records go.
struct Destination {
  std::filesystem::path folder;
  const Call& call;
};

/// Does these tasks of one clip, loading it once and separating once for each method and k, and
/// writes each record as soon as it is ready. A fault becomes the problem of the tasks that it
/// affects; only OutputError is thrown, since no other clip could be saved either.
void run_clip(const Experiment& experiment, const ClipPlan& plan, const std::vector<Task*>& tasks,
              const Destination& destination, std::size_t solves_at_once, const WorkSink& sink);

/// Decodes the audio that these tasks need, only to give them any problems that it has.
void check_clip(const Experiment& experiment, const ClipPlan& plan,
                const std::vector<Task*>& tasks);

}  // namespace qpcp
