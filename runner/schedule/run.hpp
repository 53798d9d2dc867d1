#pragma once

#include <memory>
#include <string>
#include <vector>

#include "runner/schedule/batch.hpp"
#include "runner/store/results.hpp"

namespace qpcp {

/// One execution of an experiment into a folder: any tuning, the rows of its tables, any timing.
class Run {
 public:
  /// Finds and hashes the clips, and writes nothing. Throws InputError if there are none.
  Run(Experiment experiment, RunOptions options);

  /// Null without tuning.
  [[nodiscard]] Batch* tuning() const { return grids_.get(); }

  /// The work behind the tables; null if the run is only for tuning.
  [[nodiscard]] Batch* test() const { return test_.get(); }

  /// What the user may want to know, such as files in the dataset's folder that are not read.
  /// `execute` may add to them.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  /// Does the work, and writes run.json and the outputs. Throws OutputError; what was saved until
  /// then stays valid. A run that is only for tuning, or is stopped in it, gives only its failures.
  Results execute(const ProgressSink& progress);

 private:
  void plan_tuning(const TuningOptions& options);
  void plan_test();
  Results publish(bool with_outputs);

  Experiment experiment_;
  RunOptions options_;
  Call call_;
  std::size_t written_ = 0;  ///< Records, by this call.
  std::vector<std::string> notes_;
  std::vector<Clip> test_clips_;
  std::unique_ptr<Batch> grids_;
  std::unique_ptr<Batch> test_;
  std::optional<Tuning> tuning_;  ///< Once the points are chosen.
  std::optional<Times> times_;
};

}  // namespace qpcp
