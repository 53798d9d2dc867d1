#include "runner/schedule/run.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <mutex>

#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/folder_lock.hpp"
#include "qpcp/io/text.hpp"
#include "runner/schedule/clip_job.hpp"
#include "runner/store/outputs.hpp"
#include "runner/store/own_folder.hpp"
#include "runner/store/provenance.hpp"

namespace qpcp {
namespace {

std::string title_of(const Clip& clip) {
  return folded(clip.relative_path.filename().string());
}

ManifestClip manifest_clip(const ClipPlan& plan, std::size_t variants) {
  ManifestClip clip{plan.clip.name, plan.inputs, plan.previews, {}};
  for (const Task& task : plan.tasks) {
    clip.inputs.insert(task.inputs.begin(), task.inputs.end());
    clip.results.push_back({task.record, task.problem});
  }
  clip.results.resize(variants);
  return clip;
}

}  // namespace

Run::Run(const Json& resolved_config, RunOptions options)
    : experiment_(make_experiment(resolved_config)), options_(std::move(options)) {
  require_own_folder(options_.folder);
  const auto note = [&](Remark /*level*/, const std::string& text) { notes_.push_back(text); };
  for (Clip& clip : find_clips(experiment_.dataset, note)) {
    by_title_.emplace(title_of(clip), plans_.size());
    plans_.emplace_back().clip = std::move(clip);
  }
  for (VariantPlan& variant : experiment_.variants) {
    hash_shared_files(variant);
  }
  pending_.resize(plans_.size());
  with_cores(options_.jobs, [&] {
    parallel_for(plans_.size(), [&](std::size_t clip) {
      if (options_.shard.has(clip)) {
        plan_tasks(plans_[clip]);
        pending_[clip] = pending_tasks(plans_[clip], options_.folder);
      }
    });
  });
  fit_to_memory();
}

void Run::plan_tasks(ClipPlan& plan) const {
  plan_clip(plan, experiment_);
  for (auto [other, end] = by_title_.equal_range(title_of(plan.clip)); other != end; ++other) {
    if (const ClipPlan& namesake = plans_[other->second]; &namesake != &plan) {
      refuse_shared_files(plan, namesake.clip);
    }
  }
  find_relabelled_records(plan, options_.folder);
}

void Run::fit_to_memory() {
  std::vector<double> work(plans_.size());
  for (std::size_t clip = 0; clip < plans_.size(); ++clip) {
    for (Task* task : pending_[clip]) {
      if (task->cost.memory > options_.memory) {
        task->problem = fmt::format("needs about {} of memory, but {} is available; use an excerpt",
                                    format_bytes(task->cost.memory), format_bytes(options_.memory));
      } else {
        memory_per_clip_ = std::max(memory_per_clip_, task->cost.memory);
      }
    }
    std::erase_if(pending_[clip], [](const Task* task) { return !task->problem.empty(); });
    if (!pending_[clip].empty()) {
      queue_.push_back(clip);
      work[clip] = work_of(plans_[clip], pending_[clip]);
    }
  }
  std::stable_sort(queue_.begin(), queue_.end(),
                   [&](std::size_t a, std::size_t b) { return work[a] > work[b]; });
  if (!queue_.empty()) {
    const auto at_once = static_cast<std::size_t>(std::min<double>(
        std::min(options_.jobs, available_cores()), options_.memory / memory_per_clip_));
    clips_at_once_ = std::min(at_once, queue_.size());
    solves_at_once_ = at_once / clips_at_once_;
  }
}

void Run::for_each_clip(const std::vector<std::size_t>& clips,
                        const std::function<void(std::size_t)>& work) const {
  with_cores(options_.jobs, [&] {
    parallel_for(clips.size(), clips_at_once_, [&](std::size_t i) { work(clips[i]); });
  });
}

void Run::check_audio() {
  for_each_clip(queue_,
                [&](std::size_t clip) { check_clip(experiment_, plans_[clip], pending_[clip]); });
}

void Run::work_through(const std::function<void(double)>& progress) {
  double total = 0;
  for (const std::size_t clip : queue_) {
    total += work_of(plans_[clip], pending_[clip]);
  }
  std::mutex mutex;  // Guards all of the following.
  std::vector<double> done(plans_.size());
  double all_done = 0;
  std::vector<std::size_t> taken_by_others;
  std::exception_ptr failure;

  const auto advance = [&](std::size_t clip, double work) {
    const std::lock_guard guard(mutex);
    done[clip] += work;
    all_done += work;
    progress(all_done / total);
    return failure || options_.stop.stop_requested() ? Progress::cancel : Progress::proceed;
  };
  const auto attempt = [&](std::size_t clip, FolderLock::Wait wait) {
    ClipPlan& plan = plans_[clip];
    if (advance(clip, 0) == Progress::cancel) {
      return;
    }
    try {
      const FolderLock lock(options_.folder / record_folder(plan.clip.name), wait);
      if (!lock.held()) {
        const std::lock_guard guard(mutex);
        taken_by_others.push_back(clip);
        return;
      }
      // Another process may have done some of it by now.
      if (const std::vector<Task*> tasks = pending_tasks(plan, options_.folder); !tasks.empty()) {
        run_clip(experiment_, plan, tasks, options_.folder, solves_at_once_,
                 [&](double work) { return advance(clip, work); });
      }
      advance(clip, work_of(plan, pending_[clip]) - done[clip]);
    } catch (...) {
      const std::lock_guard guard(mutex);
      failure = std::current_exception();
    }
  };
  for_each_clip(queue_, [&](std::size_t clip) { attempt(clip, FolderLock::Wait::no); });
  for_each_clip(taken_by_others, [&](std::size_t clip) { attempt(clip, FolderLock::Wait::yes); });
  if (failure) {
    std::rethrow_exception(failure);
  }
}

std::vector<ManifestClip> Run::earlier_clips() const {
  try {
    Manifest earlier = read_manifest(options_.folder);
    if (earlier.variants == experiment_.rows()) {
      return std::move(earlier.clips);
    }
  } catch (const InputError&) {  // Absent or damaged, so it tells nothing.
  }
  return {};
}

// Other shards may write to this folder too. Hashing their clips shows which records are theirs,
// and which of the failures in their run.json still hold.
void Run::add_other_shard(ClipPlan& plan, const std::vector<ManifestClip>& earlier) const {
  const auto listed = std::ranges::find(earlier, plan.clip.name, &ManifestClip::name);
  const bool failed = listed != earlier.end() &&
                      std::ranges::any_of(listed->results, [](const ManifestEntry& entry) {
                        return !entry.problem.empty();
                      });
  if (plan.tasks.empty() &&
      (failed || is_folder(options_.folder / record_folder(plan.clip.name)))) {
    plan_tasks(plan);
  }
  for (std::size_t i = 0; listed != earlier.end() && i < plan.tasks.size(); ++i) {
    if (Task& task = plan.tasks[i]; !task.record.empty()) {
      task.problem = listed->results[i].record == task.record ? listed->results[i].problem : "";
    }
  }
}

Results Run::publish(double seconds, bool with_outputs) {
  const FolderLock lock(options_.folder, FolderLock::Wait::yes);
  Manifest manifest{experiment_.config,
                    provenance(),
                    {{"shard", fmt::format("{}/{}", options_.shard.index, options_.shard.count)},
                     {"jobs", options_.jobs},
                     {"clips_at_once", clips_at_once_},
                     {"notes", notes_},
                     {"seconds", seconds}},
                    experiment_.rows(),
                    {}};
  const std::vector<ManifestClip> earlier =
      options_.shard.count > 1 ? earlier_clips() : std::vector<ManifestClip>{};
  for (std::size_t clip = 0; clip < plans_.size(); ++clip) {
    if (!options_.shard.has(clip)) {
      add_other_shard(plans_[clip], earlier);
    }
    manifest.clips.push_back(manifest_clip(plans_[clip], manifest.variants.size()));
  }
  write_manifest(options_.folder, manifest);
  Results results = gather_results({{options_.folder, manifest}});
  if (with_outputs) {
    write_outputs(options_.folder, results.report);
  }
  return results;
}

Results Run::execute(const std::function<void(double)>& progress) {
  const Stopwatch watch;
  if (!queue_.empty()) {
    // If this run is killed, run.json says what is missing, and no table of other settings is left.
    std::error_code absent;
    publish(0, fs::exists(options_.folder / "scores.csv", absent));
    work_through(progress);
  }
  return publish(watch.seconds(), true);
}

}  // namespace qpcp
