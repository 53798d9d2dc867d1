#include "runner/schedule/clip_job.hpp"

#include <algorithm>
#include <numeric>

#include "datasets/voice_labels.hpp"
#include "eval/scoring/pitch_accuracy.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/io/error.hpp"
#include "runner/schedule/clip_scores.hpp"
#include "runner/schedule/guarded_work.hpp"
#include "runner/schedule/saved_scores.hpp"
#include "runner/store/preview_files.hpp"

namespace qpcp {
namespace {

using TaskGroup = std::vector<Task*>;

/// Groups the tasks that differ only in their refinement.
std::vector<TaskGroup> group_by_solve(const std::vector<Task*>& tasks) {
  std::vector<TaskGroup> groups;
  std::map<std::size_t, std::size_t> places;
  for (Task* task : tasks) {
    const auto [place, is_new] = places.emplace(task->variant->solve, groups.size());
    (is_new ? groups.emplace_back() : groups[place->second]).push_back(task);
  }
  return groups;
}

/// Each task's, where only the first that needs the shared work does it.
std::vector<double> works_of(const TaskGroup& group) {
  std::vector<double> works;
  double done = 0;
  for (const Task* task : group) {
    works.push_back(task->cost.work - std::min(done, task->cost.shared_work));
    done = std::max(done, task->cost.shared_work);
  }
  return works;
}

double scoring_work(const ClipPlan& plan) {
  return 0.05 * static_cast<double>(plan.shape.frames);
}

/// Hands `use` the record of each task that has saved scores, and returns the other tasks.
template <typename Use>
TaskGroup after_saved_scores(const ClipPlan& plan, const TaskGroup& tasks, const Use& use) {
  TaskGroup others;
  for (Task* task : tasks) {
    if (task->variant->implementation->scores_file) {
      guard_tasks({task}, [&] { use(*task, read_saved_scores(plan, *task)); });
    } else {
      others.push_back(task);
    }
  }
  return others;
}

/// An outside system may estimate any stems, but the other methods need the pair.
void require_pair(const Task& task, const OpenClip& clip) {
  if (!clip.problem.empty() && !task.variant->implementation->named_by_user()) {
    throw InputError(clip.problem);
  }
}

/// The estimates of the voice and the accompaniment, if there are both.
std::optional<SourcePair> pair_in(const Estimates& estimates) {
  const auto* groups = std::get_if<std::vector<SourceGroup>>(&estimates);
  if (groups == nullptr) {
    return std::get<SourcePair>(estimates);
  }
  const auto pair = std::ranges::find_if(*groups, [](const SourceGroup& group) {
    return std::ranges::equal(group, std::array{"accompaniment", "vocals"}, {}, &TrackSource::name);
  });
  return pair == groups->end()
             ? std::nullopt
             : std::optional<SourcePair>({(*pair)[1].estimate, (*pair)[0].estimate});
}

class ClipJob {
 public:
  ClipJob(const Experiment& experiment, const ClipPlan& plan, const Destination& destination,
          const WorkSink& sink)
      : plan_(plan),
        folder_(destination.folder),
        call_(destination.call),
        sink_(sink),
        load_(experiment.load),
        scratch_(folder_, plan),
        scores_(experiment, clip_) {
    const Stopwatch watch;
    clip_ = open_clip(plan.clip, experiment.load);
    require_unchanged(plan.clip, plan.inputs);
    load_seconds_ = watch.seconds();
    if (!plan.previews.empty() && clip_.problem.empty()) {
      write_previews(folder_, plan.previews, clip_.recording.sources, &clip_.recording.mixture);
    }
  }

  /// May be called from several threads at once.
  void run(const TaskGroup& group) {
    const Task& first = *group.front();
    require_pair(first, clip_);
    const ScratchFolder scratch = scratch_.next();
    const std::vector<double> works = works_of(group);
    std::size_t task = 0;
    double reported = 0;
    const auto progress = [&](double share) {
      const double before = std::exchange(reported, std::clamp(share, reported, 1.0));
      return sink_(works[task] * (reported - before));
    };
    Job job{plan_.clip,
            clip_.recording,
            scratch.path(),
            progress,
            {{{"load", load_seconds_}}, {}, clip_.recording.warnings},
            &clip_};
    const Renderer renderer = start(first, job);
    const Trace shared = job.trace;
    for (; task < group.size() && renderer && progress(0) == Progress::proceed; ++task) {
      job.trace = shared;
      guard_tasks({group[task]}, [&] { finish(*group[task], renderer, job); });
      sink_(works[task] * (1 - std::exchange(reported, 0)) + scoring_work(plan_));
    }
  }

 private:
  /// Null if the run is cancelled.
  Renderer start(const Task& task, Job& job) const {
    Renderer renderer;
    const Stopwatch watch;
    try {
      if (job.progress(0) == Progress::proceed) {
        renderer = task.variant->implementation->separate(task.variant->setup, job);
      }
    } catch (const InputError&) {
      if (job.progress(0) == Progress::proceed) {  // Being cut short is no failure.
        throw;
      }
    }
    job.trace.seconds.try_emplace("solve", watch.seconds());  // Unless the method timed itself.
    require_unchanged(*task.variant, plan_.clip, task.inputs);
    return renderer;
  }

  void finish(const Task& task, const Renderer& renderer, Job& job) {
    const Labels labels = read_labels(plan_.clip, labels_read(*task.variant, plan_.clip), load_);
    if (!labels.empty()) {
      require_unchanged(*task.variant, plan_.clip, task.inputs);
    }
    const Stopwatch watch;
    Estimates estimates = renderer(task.variant->setup.recipe);
    if (job.progress(1) == Progress::cancel) {
      return;
    }
    Trace& trace = job.trace;
    trace.seconds.try_emplace("render", watch.seconds());
    Record record{.identity = plan_.identity(task),
                  .timings = trace.seconds,
                  .solver = trace.solver ? summary_json(*trace.solver) : Json(),
                  .warnings = trace.warnings};
    if (const auto pair = task.previewed ? pair_in(estimates) : std::nullopt) {
      write_previews(folder_, task.record, *pair);
    }
    scores_.score(std::move(estimates), record);
    if (labels.contains(Label::pitch)) {
      record.scores[std::string(kSourceNames[kVoice])].rpa =
          raw_pitch_accuracy(labels.at(Label::pitch), trace.pitch);
    }
    record.provenance = call_.stamp();
    write_record(folder_, task.record, record);
  }

  const ClipPlan& plan_;
  fs::path folder_;
  const Call& call_;
  const WorkSink& sink_;
  const LoadSettings& load_;
  ScratchFolder scratch_;
  OpenClip clip_;
  ClipScores scores_;
  double load_seconds_ = 0;
};

}  // namespace

double work_of(const ClipPlan& plan, const std::vector<Task*>& tasks) {
  double work = scoring_work(plan) * static_cast<double>(tasks.size());
  for (const TaskGroup& group : group_by_solve(tasks)) {
    const std::vector<double> works = works_of(group);
    work = std::accumulate(works.begin(), works.end(), work);
  }
  return work;
}

void run_clip(const Experiment& experiment, const ClipPlan& plan, const std::vector<Task*>& tasks,
              const Destination& destination, std::size_t solves_at_once, const WorkSink& sink) {
  const TaskGroup with_audio =
      after_saved_scores(plan, tasks, [&](const Task& task, Record record) {
        record.provenance = destination.call.stamp();
        write_record(destination.folder, task.record, record);
      });
  if (with_audio.empty()) {
    return;
  }
  std::vector<TaskGroup> groups = group_by_solve(with_audio);
  // The largest solve comes first, before there is a scorer.
  std::ranges::stable_sort(groups, std::greater(),
                           [](const TaskGroup& group) { return group.front()->cost.memory; });
  guard_tasks(with_audio, [&] {
    ClipJob job(experiment, plan, destination, sink);
    parallel_for(groups.size(), solves_at_once, [&](std::size_t index) {
      guard_tasks(groups[index], [&] { job.run(groups[index]); });
    });
  });
}

void check_clip(const Experiment& experiment, const ClipPlan& plan,
                const std::vector<Task*>& tasks) {
  const TaskGroup with_audio = after_saved_scores(plan, tasks, [](const Task&, const Record&) {});
  guard_tasks(with_audio, [&] {
    const OpenClip clip = with_audio.empty() ? OpenClip{} : open_clip(plan.clip, experiment.load);
    for (Task* task : with_audio) {
      guard_tasks({task}, [&] {
        require_pair(*task, clip);
        read_labels(plan.clip, labels_read(*task->variant, plan.clip), experiment.load);
        if (const auto& check = task->variant->implementation->check) {
          check(task->variant->setup, plan.clip, clip);
        }
      });
    }
  });
}

}  // namespace qpcp
