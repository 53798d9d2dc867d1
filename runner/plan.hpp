#pragma once

#include <optional>
#include <string>
#include <vector>

#include "qpcp/runner/experiment.hpp"
#include "qpcp/runner/record.hpp"

namespace qpcp {

/// One treatment of one clip.
struct Task {
  const Treatment* treatment = nullptr;
  std::optional<Stems> estimates;  ///< Of an outside system.
  InputHashes inputs;
  Json identity;
  std::string stem;     ///< Of its record; empty if the inputs could not be read.
  std::string problem;  ///< Why it cannot be done, or failed.
  double memory = 0;    ///< Peak bytes.
};

struct ClipPlan {
  Clip clip;
  ClipShape shape;
  InputHashes inputs;
  /// One for each treatment; none if the clip was left to another shard.
  std::vector<Task> tasks;
  /// Of the previews of its true sources; empty unless the report shows this clip.
  std::string preview_stem;

  /// Records the problem with every task that has none yet.
  void fail(const std::string& problem);
};

/// Hashes a clip's files and checks their headers, to fill in the rest of the plan. Faults become
/// the problems of the tasks that they affect.
void plan_clip(ClipPlan& plan, const Experiment& experiment);

/// Throws InputError if a file's contents are not what they were when the clip was planned.
void require_unchanged(const ClipPlan& plan, const Task* task = nullptr);

/// Whether a task that can be done still lacks its record or its previews. A damaged record counts
/// as missing.
bool is_pending(const ClipPlan& plan, const Task& task, const std::filesystem::path& folder);

}  // namespace qpcp
