#pragma once

#include <string>
#include <vector>

#include "runner/config/experiment.hpp"
#include "runner/schedule/inputs.hpp"

namespace qpcp {

/// One variant on one clip: the work that gives one record.
struct Task {
  const VariantPlan* variant = nullptr;
  InputHashes inputs;      ///< Of the method's own files for this clip.
  std::string record;      ///< Its name; empty if the inputs could not be read.
  std::string problem;     ///< Why it cannot be done, or failed.
  Cost cost;               ///< With the memory of the clip and its scorer.
  bool previewed = false;  ///< The report shows its estimates.
};

struct ClipPlan {
  Clip clip;
  ClipShape shape;
  InputHashes inputs;
  /// One for each variant; none if the clip was left to another shard.
  std::vector<Task> tasks;
  /// The name of its true sources' previews; empty unless the report shows this clip.
  std::string previews;

  /// All that one of its tasks' results depend on.
  [[nodiscard]] Json identity(const Task& task) const;
};

/// Hashes a clip's files and checks their headers, to fill in the rest of the plan. Faults become
/// the problems of the tasks that they affect.
void plan_clip(ClipPlan& plan, const Experiment& experiment);

/// Fails the tasks that would read the same files as for a clip of the same title in another split.
void refuse_shared_files(ClipPlan& plan, const Clip& namesake);

/// Gives each task that has no record the one, if any, that it wrote under another label.
void find_relabelled_records(ClipPlan& plan, const std::filesystem::path& folder);

/// The tasks that can be done.
std::vector<Task*> possible_tasks(ClipPlan& plan);

/// Those of them that still lack their record or their previews. A damaged record
/// counts as missing.
std::vector<Task*> pending_tasks(ClipPlan& plan, const std::filesystem::path& folder);

}  // namespace qpcp
