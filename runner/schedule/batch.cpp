#include "runner/schedule/batch.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <atomic>
#include <mutex>

#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/folder_lock.hpp"
#include "qpcp/io/text.hpp"
#include "runner/schedule/clip_job.hpp"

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

Batch::Batch(Experiment experiment, const std::vector<Clip>& clips, RunOptions options)
    : experiment_(std::move(experiment)), options_(std::move(options)), pending_(clips.size()) {
  for (const Clip& clip : clips) {
    by_title_.emplace(title_of(clip), plans_.size());
    plans_.emplace_back().clip = clip;
  }
  with_cores(options_.jobs, [&] {
    parallel_for(plans_.size(), [&](std::size_t clip) {
      if (options_.shard.has(clip)) {
        plan_tasks(plans_[clip]);
        pending_[clip] = tasks_to_do(plans_[clip]);
      }
    });
  });
  fit_to_memory();
}

std::vector<Task*> Batch::tasks_to_do(ClipPlan& plan) const {
  return options_.repeats > 0 ? possible_tasks(plan) : pending_tasks(plan, options_.folder);
}

void Batch::plan_tasks(ClipPlan& plan) const {
  plan_clip(plan, experiment_);
  for (auto [other, end] = by_title_.equal_range(title_of(plan.clip)); other != end; ++other) {
    if (const ClipPlan& namesake = plans_[other->second]; &namesake != &plan) {
      refuse_shared_files(plan, namesake.clip);
    }
  }
  find_relabelled_records(plan, options_.folder);
}

void Batch::fit_to_memory() {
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
      work_ += work[clip] = work_of(plans_[clip], pending_[clip]);
    }
  }
  std::stable_sort(queue_.begin(), queue_.end(),
                   [&](std::size_t a, std::size_t b) { return work[a] > work[b]; });
  if (!queue_.empty() && options_.repeats == 0) {
    const auto at_once = static_cast<std::size_t>(std::min<double>(
        std::min(options_.jobs, available_cores()), options_.memory / memory_per_clip_));
    clips_at_once_ = std::min(at_once, queue_.size());
    solves_at_once_ = at_once / clips_at_once_;
  }
}

void Batch::for_each_clip(const std::vector<std::size_t>& clips,
                          const std::function<void(std::size_t)>& work) const {
  with_cores(options_.jobs, [&] {
    parallel_for(clips.size(), clips_at_once_, [&](std::size_t i) { work(clips[i]); });
  });
}

void Batch::check_audio() {
  for_each_clip(queue_,
                [&](std::size_t clip) { check_clip(experiment_, plans_[clip], pending_[clip]); });
}

std::size_t Batch::work_through(const Call& call, const ProgressSink& progress) {
  std::atomic<std::size_t> written = 0;
  std::mutex mutex;  // Guards all of the following.
  std::vector<double> done(plans_.size());
  double all_done = 0;
  std::vector<std::size_t> taken_by_others;
  std::exception_ptr failure;

  const auto advance = [&](std::size_t clip, double work) {
    const std::lock_guard guard(mutex);
    done[clip] += work;
    all_done += work;
    progress(all_done / work_);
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
      if (const std::vector<Task*> tasks = tasks_to_do(plan); !tasks.empty()) {
        run_clip(experiment_, plan, tasks, {options_.folder, call}, solves_at_once_,
                 [&](double work) { return advance(clip, work); });
        written += std::ranges::count(tasks, "", &Task::problem);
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
  return written;
}

// Other shards may write to this folder too. Hashing their clips shows which records are theirs,
// and which of the failures in their run.json still hold.
void Batch::add_other_shard(ClipPlan& plan, const std::vector<ManifestClip>& earlier) const {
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

std::vector<ManifestClip> Batch::manifest_clips(const std::vector<ManifestClip>& earlier) {
  std::vector<ManifestClip> clips;
  for (std::size_t clip = 0; clip < plans_.size(); ++clip) {
    if (!options_.shard.has(clip)) {
      add_other_shard(plans_[clip], earlier);
    }
    clips.push_back(manifest_clip(plans_[clip], experiment_.variants.size()));
  }
  return clips;
}

}  // namespace qpcp
