#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "runner/schedule/run_options.hpp"
#include "runner/schedule/task_plan.hpp"
#include "runner/store/manifest.hpp"

namespace qpcp {

/// Hears the share of some work that is done, one call at a time.
using ProgressSink = std::function<void(double)>;

/// Each of an experiment's variants on each of some clips. It does only what its folder lacks, and
/// any number of processes may share the folder.
class Batch {
 public:
  /// Hashes the shard's clips, and writes nothing.
  Batch(Experiment experiment, const std::vector<Clip>& clips, RunOptions options);
  Batch(const Batch&) = delete;
  Batch& operator=(const Batch&) = delete;

  [[nodiscard]] const Experiment& experiment() const { return experiment_; }
  [[nodiscard]] const RunOptions& options() const { return options_; }

  /// Those of other shards have no tasks.
  [[nodiscard]] const std::vector<ClipPlan>& clips() const { return plans_; }
  [[nodiscard]] std::vector<ClipPlan>& clips() { return plans_; }

  /// The tasks of one clip that were pending when the batch was planned.
  [[nodiscard]] const std::vector<Task*>& pending(std::size_t clip) const { return pending_[clip]; }

  /// The expected cost of them all, in arbitrary units; 0 if there are none.
  [[nodiscard]] double work() const { return work_; }

  /// How many clips will be in flight: `jobs`, or fewer if memory or clips are short.
  [[nodiscard]] std::size_t clips_at_once() const { return clips_at_once_; }
  [[nodiscard]] double memory_per_clip() const { return memory_per_clip_; }

  /// Decodes all the audio that is still to be separated, to find what headers do not show.
  void check_audio();

  /// Writes the pending tasks' records, and returns how many. Throws OutputError; what was saved
  /// until then stays valid.
  std::size_t work_through(const Call& call, const ProgressSink& progress);

  /// For run.json. `earlier` is what that said before, which tells other shards' failures.
  std::vector<ManifestClip> manifest_clips(const std::vector<ManifestClip>& earlier);

 private:
  void plan_tasks(ClipPlan& plan) const;
  [[nodiscard]] std::vector<Task*> tasks_to_do(ClipPlan& plan) const;
  void fit_to_memory();
  void for_each_clip(const std::vector<std::size_t>& clips,
                     const std::function<void(std::size_t)>& work) const;
  void add_other_shard(ClipPlan& plan, const std::vector<ManifestClip>& earlier) const;

  Experiment experiment_;
  RunOptions options_;
  std::vector<ClipPlan> plans_;
  std::multimap<std::string, std::size_t> by_title_;
  std::vector<std::vector<Task*>> pending_;
  std::vector<std::size_t> queue_;  ///< Clips with pending tasks, the longest work first.
  double work_ = 0;
  std::size_t clips_at_once_ = 1;
  /// For each clip. Spare cores do more on solves of their own than on sharing one, whose steps are
  /// partly serial.
  std::size_t solves_at_once_ = 1;
  double memory_per_clip_ = 0;
};

}  // namespace qpcp
