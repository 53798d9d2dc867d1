#include "runner/schedule/run.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "datasets/voice_labels.hpp"
#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/folder_lock.hpp"
#include "runner/schedule/timing.hpp"
#include "runner/schedule/tuning.hpp"
#include "runner/store/outputs.hpp"
#include "runner/store/own_folder.hpp"

namespace qpcp {
namespace {

std::optional<Manifest> earlier_manifest(const fs::path& folder) {
  try {
    return read_manifest(folder);
  } catch (const InputError&) {  // Absent or damaged, so it tells nothing.
    return std::nullopt;
  }
}

void require_fit_for_timing(const Experiment& experiment, const RunOptions& options) {
  if (options.repeats == 0) {
    if (const auto earlier = earlier_manifest(options.folder); earlier && earlier->times) {
      throw InputError(options.folder, "holds times, which a run would lose; choose another --out");
    }
  } else if (std::ranges::all_of(experiment.variants, &Method::only_reads_files,
                                 &VariantPlan::implementation)) {
    throw InputError("there is nothing to time: saved estimates and scores are only read");
  } else if (options.shard.count > 1) {
    throw InputError("times compare only on one machine, so a timed run cannot be a shard");
  }
}

void require_labels(const Experiment& experiment, const std::vector<Clip>& clips) {
  for (const VariantPlan& variant : experiment.variants) {
    for (const Label label : variant.implementation->labels(variant.setup).seen) {
      if (std::ranges::all_of(clips,
                              [&](const Clip& clip) { return label_files(clip, label).empty(); })) {
        throw InputError(fmt::format("methods: {}: {}", variant.label(), lack_of(label)));
      }
    }
  }
}

/// Turns the shares of several phases, of known costs, into a share of the whole.
class Phases {
 public:
  Phases(double total, const ProgressSink& progress) : total_(total), progress_(progress) {}

  ProgressSink next(double cost) {
    return [this, cost, before = std::exchange(started_, started_ + cost)](double share) {
      progress_(total_ > 0 ? (before + share * cost) / total_ : 1);
    };
  }

 private:
  double total_;
  const ProgressSink& progress_;
  double started_ = 0;
};

}  // namespace

Run::Run(Experiment experiment, RunOptions options)
    : experiment_(std::move(experiment)),
      options_(std::move(options)),
      call_(Call::begin(options_.jobs)),
      tuning_(options_.tuned) {
  require_own_folder(options_.folder);
  require_fit_for_timing(experiment_, options_);
  const auto note = [&](Remark /*level*/, const std::string& text) { notes_.push_back(text); };
  test_clips_ = find_clips(experiment_.dataset, note);
  require_labels(experiment_, test_clips_);
  std::erase_if(test_clips_, [&](const Clip& clip) {
    return options_.clips && !options_.clips->contains(clip.name);
  });
  for (VariantPlan& variant : experiment_.variants) {
    if (variant.problem.empty()) {
      hash_shared_files(variant);
    }
  }
  if (experiment_.tuning && !tuning_) {
    plan_tuning(*experiment_.tuning);
  }
  if (!options_.only_tuning) {
    plan_test();
  }
}

void Run::plan_tuning(const TuningOptions& options) {
  RunOptions own = options_;
  own.folder = options_.tuning_folder.value_or(options_.folder);
  // Every shard of the test needs the whole of the tuning.
  own.shard = options_.only_tuning ? options_.shard : Shard{};
  grids_ =
      std::make_unique<Batch>(only_the_grids(experiment_),
                              take_tuning_clips(test_clips_, experiment_, options, notes_), own);
  if (grids_->work() == 0 && !options_.only_tuning) {
    tuning_ = tune(*grids_, options);
  }
}

void Run::plan_test() {
  test_ = std::make_unique<Batch>(tuning_ ? at_the_chosen_points(experiment_, *tuning_)
                                          : at_points_yet_to_be_chosen(experiment_),
                                  test_clips_, options_);
}

Results Run::publish(bool with_outputs) {
  const FolderLock lock(options_.folder, FolderLock::Wait::yes);
  Manifest earlier = earlier_manifest(options_.folder).value_or(Manifest{});
  Manifest manifest{experiment_.config,
                    earlier.calls,
                    rows_of(test_->experiment().variants),
                    {},
                    {},
                    tuning_,
                    times_};
  if (earlier.variants != manifest.variants) {
    earlier.clips.clear();
  }
  manifest.clips = test_->manifest_clips(earlier.clips);
  std::erase_if(manifest.calls, [&](const Call& call) { return call.id == call_.id; });
  // Until it has its time taken, this call may yet add something.
  if (written_ > 0 || !call_.execution.contains("seconds") || manifest.calls.empty()) {
    manifest.calls.push_back(call_);
  }
  Results results = gather_results({{options_.folder, manifest}});
  manifest.calls = results.manifest.calls;  // With their results counted.
  write_manifest(options_.folder, manifest);
  if (with_outputs) {
    const std::vector<std::string> notes = write_outputs(options_.folder, results.report);
    if (call_.execution.contains("seconds")) {
      std::ranges::copy(notes, std::back_inserter(notes_));
    }
  }
  return results;
}

Results Run::execute(const ProgressSink& progress) {
  const Stopwatch watch;
  const double tuning_work = grids_ ? grids_->work() : 0;
  const double test_work = test_ ? test_->work() : 0;
  const double timing_work = test_work * static_cast<double>(options_.repeats);
  Phases phases(tuning_work + test_work + timing_work, progress);

  if (grids_ && experiment_.tuning && !tuning_) {
    written_ += grids_->work_through(call_, phases.next(tuning_work));
    tuning_ = tune(*grids_, *experiment_.tuning);
    if (options_.stop.stop_requested()) {
      return {};
    }
    if (test_) {
      plan_test();
    }
  }
  if (!test_) {
    return {.failures = tuning_.value_or(Tuning{}).failures};
  }

  std::error_code absent;
  call_.execution.update(
      {{"shard", fmt::format("{}/{}", options_.shard.index, options_.shard.count)},
       {"clips_at_once", test_->clips_at_once()},
       {"notes", notes_},
       // From the run's folder to where the config's relative paths start.
       {"working_folder",
        fs::relative(fs::current_path(), fs::absolute(options_.folder), absent).string()}});
  if (test_->work() > 0) {
    // If this run is killed, run.json says what is missing, and no table of other settings is left.
    publish(fs::exists(options_.folder / "scores.csv", absent));
    written_ += test_->work_through(call_, phases.next(test_work));
  }
  if (options_.repeats > 0) {
    times_ = time_tasks(*test_, call_, phases.next(timing_work));
  }
  call_.execution["seconds"] = watch.seconds();
  return publish(options_.with_outputs);
}

}  // namespace qpcp
