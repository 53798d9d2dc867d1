#include "runner/schedule/timing.hpp"

#include <algorithm>

#include "base/compute/system.hpp"
#include "base/io/spawn.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/io/folder_lock.hpp"
#include "runner/schedule/guarded_work.hpp"

namespace qpcp {
namespace {

/// `who` is RUSAGE_SELF or RUSAGE_CHILDREN.
double cpu_seconds_of(int who) {
  rusage usage{};
  getrusage(who, &usage);
  return internal::cpu_seconds(usage);
}

/// Watches what other processes take of the cores that this one may use.
class LoadMeter {
 public:
  void add_to(Times& times) const {
    // An idle system takes a few hundredths of a core, and the kernel counts in ticks of 10 ms.
    constexpr double kBusyShare = 0.1;
    constexpr double kTickError = 0.03;
    const std::optional<double> now = others_seconds();
    if (!start_ || !now) {
      times.other_load = -1;
      return;
    }
    const double seconds = std::max(0.0, *now - *start_);
    times.other_load = seconds / watch_.seconds();
    times.busy = times.other_load > kBusyShare * cores_ && seconds > kTickError * cores_;
  }

 private:
  static std::optional<double> others_seconds() {
    const std::optional<double> all = internal::busy_seconds();
    return all ? std::optional(*all - cpu_seconds_of(RUSAGE_SELF) - cpu_seconds_of(RUSAGE_CHILDREN))
               : std::nullopt;
  }

  int cores_ = available_cores();
  std::optional<double> start_ = others_seconds();
  Stopwatch watch_;
};

/// One whole separation: a variant shares nothing with another, not even its solve.
TimeSample take_sample(const VariantPlan& variant, Job job) {
  release_free_memory();
  const bool knows_peak = internal::reset_peak_memory();
  const double cpu_before = cpu_seconds_of(RUSAGE_SELF);
  const Stopwatch watch;
  const Renderer renderer = variant.implementation->separate(variant.setup, job);
  const Estimates estimates = renderer(variant.setup.recipe);
  TimeSample sample{watch.seconds(), cpu_seconds_of(RUSAGE_SELF) - cpu_before,
                    job.trace.solver ? job.trace.solver->iterations.size() : 0,
                    knows_peak ? internal::peak_memory() : 0};
  if (const std::optional<ProgramOutput>& program = job.trace.program) {
    return {program->seconds, program->cpu_seconds, 0, program->peak_memory,
            !knows_peak || program->peak_memory <= sample.peak_memory};
  }
  return sample;
}

/// `count_sample` is called after each.
void time_clip(const Batch& batch, ClipPlan& plan, Times& times,
               const std::function<void(const Task&)>& count_sample) {
  const RunOptions& options = batch.options();
  const FolderLock lock(options.folder / record_folder(plan.clip.name), FolderLock::Wait::yes);
  ScratchFolder scratch(options.folder, plan);
  const OpenClip clip = open_clip(plan.clip, batch.experiment().load);
  const auto proceed = [&](double /*share*/) {
    return options.stop.stop_requested() ? Progress::cancel : Progress::proceed;
  };
  for (std::size_t repeat = 0; repeat < times.repeats; ++repeat) {
    for (TimedVariant& timed : times.variants) {
      Task& task = plan.tasks[timed.variant];
      guard_tasks({&task}, [&] {
        if (task.problem.empty() && proceed(0) == Progress::proceed) {
          const ScratchFolder own = scratch.next();
          const TimeSample sample = take_sample(
              *task.variant, {plan.clip, clip.recording, own.path(), proceed, {}, &clip});
          timed.clips[plan.clip.name].push_back(sample);
        }
      });
      count_sample(task);
    }
  }
  for (TimedVariant& timed : times.variants) {
    Task& task = plan.tasks[timed.variant];
    if (!task.problem.empty() || options.stop.stop_requested()) {
      timed.clips.erase(plan.clip.name);
    }
    if (!task.problem.empty()) {
      task.record.clear();  // Or the warm-up's result would hide the failure.
    }
  }
}

}  // namespace

Times time_tasks(Batch& batch, const Call& call, const ProgressSink& progress) {
  Times times{std::min(batch.options().jobs, available_cores()), batch.options().repeats, call.date,
              text_in(call.provenance, "cpu")};
  const std::vector<VariantPlan>& variants = batch.experiment().variants;
  for (std::size_t variant = 0; variant < variants.size(); ++variant) {
    if (!variants[variant].implementation->only_reads_files()) {
      times.variants.push_back({variant, {}});
    }
  }
  std::ranges::stable_sort(
      times.variants, {}, [&](const TimedVariant& timed) { return variants[timed.variant].entry; });
  double total = 1;
  for (const ClipPlan& plan : batch.clips()) {
    for (const TimedVariant& timed : times.variants) {
      total += static_cast<double>(times.repeats) * plan.tasks[timed.variant].cost.work;
    }
  }
  double done = 0;
  const auto time_every_clip = [&] {
    for (ClipPlan& plan : batch.clips()) {
      if (const std::vector<Task*> tasks = possible_tasks(plan);
          !tasks.empty() && !batch.options().stop.stop_requested()) {
        guard_tasks(tasks, [&] {
          time_clip(batch, plan, times,
                    [&](const Task& task) { progress((done += task.cost.work) / total); });
        });
      }
    }
  };
  const LoadMeter load;
  with_cores(times.cores, [&] { internal::confined_to(times.cores, time_every_clip); });
  load.add_to(times);
  return times;
}

}  // namespace qpcp
