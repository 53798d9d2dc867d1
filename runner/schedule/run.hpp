#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "runner/schedule/stop.hpp"
#include "runner/schedule/task_plan.hpp"
#include "runner/store/results.hpp"

namespace qpcp {

/// Every `count`th clip in name order, from number `index`. Both count from 1.
struct Shard {
  std::size_t index = 1;
  std::size_t count = 1;

  [[nodiscard]] bool has(std::size_t clip) const { return clip % count == index - 1; }
};

struct RunOptions {
  std::filesystem::path folder;
  int jobs = 1;       ///< Cores to use: one for each clip, and any that are left help those.
  double memory = 0;  ///< Bytes that the clips in flight must fit in.
  Shard shard;
  /// A request ends `execute` soon, with what is finished saved and the rest as gaps.
  StopToken stop{};
};

/// One execution of an experiment into a folder. It does only what the folder lacks, and any number
/// of processes may share the folder.
class Run {
 public:
  /// Finds and hashes the clips, and writes nothing. Throws InputError if there are none.
  Run(const Json& resolved_config, RunOptions options);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  /// The clips of the whole experiment; those of other shards have no tasks.
  [[nodiscard]] const std::vector<ClipPlan>& clips() const { return plans_; }

  /// What the dataset's folder holds and the run does not read.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  /// The tasks of one clip that were pending when the run was planned.
  [[nodiscard]] const std::vector<Task*>& pending(std::size_t clip) const { return pending_[clip]; }

  /// How many clips will be in flight: `jobs`, or fewer if memory or clips are short.
  [[nodiscard]] std::size_t clips_at_once() const { return clips_at_once_; }
  [[nodiscard]] double memory_per_clip() const { return memory_per_clip_; }

  /// Decodes all the audio that is still to be separated, to find what headers do not show.
  void check_audio();

  /// Does the work, and writes run.json and the outputs. `progress` gets the share that is done,
  /// one call at a time. Throws OutputError; what was saved until then stays valid.
  Results execute(const std::function<void(double)>& progress);

 private:
  void plan_tasks(ClipPlan& plan) const;
  void fit_to_memory();
  void for_each_clip(const std::vector<std::size_t>& clips,
                     const std::function<void(std::size_t)>& work) const;
  void work_through(const std::function<void(double)>& progress);
  [[nodiscard]] std::vector<ManifestClip> earlier_clips() const;
  void add_other_shard(ClipPlan& plan, const std::vector<ManifestClip>& earlier) const;
  Results publish(double seconds, bool with_outputs);

  Experiment experiment_;
  RunOptions options_;
  std::vector<std::string> notes_;
  std::vector<ClipPlan> plans_;
  std::multimap<std::string, std::size_t> by_title_;
  std::vector<std::vector<Task*>> pending_;
  std::vector<std::size_t> queue_;  ///< Clips with pending tasks, the longest work first.
  std::size_t clips_at_once_ = 1;
  /// For each clip. Spare cores do more on solves of their own than on sharing one, whose steps are
  /// partly serial.
  std::size_t solves_at_once_ = 1;
  double memory_per_clip_ = 0;
};

}  // namespace qpcp
