#include "qpcp/runner/clip_job.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/runner/clip_scorer.hpp"
#include "qpcp/runner/preview_files.hpp"
#include "qpcp/separation/progress.hpp"

namespace qpcp {
namespace {

using TaskGroup = std::vector<Task*>;

/// Groups tasks that share a solve.
std::vector<TaskGroup> group_by_solve(const std::vector<Task*>& tasks) {
  std::vector<TaskGroup> groups;
  for (Task* task : tasks) {
    const Variant& variant = task->treatment->variant;
    const auto group = std::find_if(groups.begin(), groups.end(), [&](const TaskGroup& other) {
      const Variant& first = other.front()->treatment->variant;
      return first.method == variant.method && first.k == variant.k;
    });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(task);
  }
  return groups;
}

double solve_work(const ClipPlan& plan, const Treatment& treatment) {
  constexpr std::array kRelativeCosts{1.0, 2.5, 7.0};  // Measured, by field.
  return treatment.variant.role == Role::pcp
             ? static_cast<double>(plan.shape.frames) *
                   kRelativeCosts[static_cast<std::size_t>(treatment.method)]
             : 0;
}

double scoring_work(const ClipPlan& plan) {
  return 0.05 * static_cast<double>(plan.shape.frames);
}

/// Runs `work`; if it fails, those of `tasks` that are left get the cause as their problem.
template <typename Work>
void guard_tasks(const TaskGroup& tasks, const Work& work) {
  std::string problem;
  try {
    return work();
  } catch (const OutputError&) {
    throw;
  } catch (const std::bad_alloc&) {
    problem = "ran out of memory";
  } catch (const std::exception& error) {
    problem = error.what();
  }
  for (Task* task : tasks) {
    task->problem = problem;
  }
}

class ClipJob {
 public:
  ClipJob(const Experiment& experiment, const ClipPlan& plan, std::filesystem::path folder,
          const WorkSink& sink)
      : experiment_(experiment), plan_(plan), folder_(std::move(folder)), sink_(sink) {
    const Stopwatch watch;
    recording_ = load_clip(plan.clip, experiment.load);
    require_unchanged(plan);
    load_seconds_ = watch.seconds();
    if (!plan.preview_stem.empty()) {
      write_previews(folder_, plan.preview_stem, recording_.sources, &recording_.mixture);
    }
  }

  void run(const TaskGroup& group) {
    const Treatment& first = *group.front()->treatment;
    Record shared{recording_.mixture.seconds(), {}, {}, recording_.warnings};
    shared.details.seconds["load"] = load_seconds_;
    std::optional<Separation> separation;
    if (sink_(0) == Progress::cancel ||
        (first.variant.role == Role::pcp && !solve(first, separation, shared))) {
      return;
    }
    for (Task* task : group) {
      guard_tasks({task}, [&] { finish(*task, separation, shared); });
      sink_(scoring_work(plan_));
    }
  }

 private:
  /// False if it was cancelled.
  bool solve(const Treatment& treatment, std::optional<Separation>& separation, Record& record) {
    const double work = solve_work(plan_, treatment);
    double reported = 0;
    PcpOptions options = experiment_.solver;
    options.k = treatment.variant.k.value_or(options.k);
    options.callback = [&](const IterationSummary& round) {
      const double before = reported;
      reported = std::max(reported, solve_progress(round, options));
      return sink_(work * (reported - before));
    };
    release_free_memory();
    const Stopwatch watch;
    separation.emplace(recording_.mixture, treatment.method, experiment_.framing, options);
    const PcpSummary& summary = separation->summary();
    const SolverTimings& steps = summary.timings;
    record.details.seconds.insert({{"stft", separation->analysis_seconds()},
                                   {"solve", watch.seconds() - separation->analysis_seconds()},
                                   {"gram", steps.gram},
                                   {"reduce", steps.reduce},
                                   {"eigen", steps.eigen},
                                   {"rebuild", steps.rebuild},
                                   {"entrywise", steps.entrywise},
                                   {"svd", steps.svd}});
    if (summary.termination == Termination::iteration_limit) {
      record.warnings.push_back(
          fmt::format("the solver stopped at its limit of {} rounds, with a residual of {:.2g}",
                      options.max_iterations, summary.iterations.back().primal_residual));
    }
    sink_(work * (1 - reported));
    return summary.termination != Termination::cancelled;
  }

  [[nodiscard]] SourcePair estimate(const Task& task,
                                    const std::optional<Separation>& separation) const {
    if (separation) {
      return separation->render(task.treatment->refinement);
    }
    if (task.estimates) {
      SourcePair loaded =
          load_estimates(*task.estimates, experiment_.load, recording_.sources.voice);
      require_unchanged(plan_, &task);
      return loaded;
    }
    return separate_ideally(recording_.mixture, recording_.sources, task.treatment->oracle,
                            experiment_.framing);
  }

  void finish(const Task& task, const std::optional<Separation>& separation, Record record) {
    Stopwatch watch;
    SourcePair estimates = estimate(task, separation);
    record.details.seconds["render"] = watch.lap();
    if (!plan_.preview_stem.empty()) {
      write_previews(folder_, task.stem, estimates);
      watch.lap();
    }
    if (!scorer_) {
      scorer_.emplace(recording_.sources, experiment_.level);
      scorer_seconds_ = watch.lap();
    }
    record.scores = scorer_->score(std::move(estimates), record.warnings);
    record.details.seconds["score"] = scorer_seconds_ + watch.lap();
    write_record(folder_, task.stem, task.identity, record,
                 separation ? std::optional(separation->summary()) : std::nullopt);
  }

  const Experiment& experiment_;
  const ClipPlan& plan_;
  std::filesystem::path folder_;
  const WorkSink& sink_;
  Recording recording_;
  std::optional<ClipScorer> scorer_;  ///< Made after the first solve, to keep out of its peak.
  double load_seconds_ = 0;
  double scorer_seconds_ = 0;
};

}  // namespace

double work_of(const ClipPlan& plan, const std::vector<Task*>& tasks) {
  double work = scoring_work(plan) * static_cast<double>(tasks.size());
  for (const TaskGroup& group : group_by_solve(tasks)) {
    work += solve_work(plan, *group.front()->treatment);
  }
  return work;
}

void run_clip(const Experiment& experiment, const ClipPlan& plan, const std::vector<Task*>& tasks,
              const std::filesystem::path& folder, const WorkSink& sink) {
  std::vector<TaskGroup> groups = group_by_solve(tasks);
  std::stable_sort(groups.begin(), groups.end(), [](const TaskGroup& a, const TaskGroup& b) {
    return a.front()->memory > b.front()->memory;  // The largest solve, before there is a scorer.
  });
  guard_tasks(tasks, [&] {
    ClipJob job(experiment, plan, folder, sink);
    for (const TaskGroup& group : groups) {
      guard_tasks(group, [&] { job.run(group); });
    }
  });
}

void check_clip(const Experiment& experiment, const ClipPlan& plan,
                const std::vector<Task*>& tasks) {
  guard_tasks(tasks, [&] {
    const Recording recording = load_clip(plan.clip, experiment.load);
    for (Task* task : tasks) {
      if (task->estimates) {
        guard_tasks({task}, [&] {
          load_estimates(*task->estimates, experiment.load, recording.sources.voice);
        });
      }
    }
  });
}

}  // namespace qpcp
