#pragma once

#include <filesystem>
#include <optional>

#include "runner/schedule/run.hpp"

namespace qpcp {

struct RepeatOptions {
  std::filesystem::path stored;               ///< A folder with run.json and scores.csv.
  std::optional<std::filesystem::path> data;  ///< The dataset, if it has moved.
  std::optional<std::size_t> sample;          ///< How many clips to check, if not all.
  std::size_t seed = 0;
  double tolerance = 0.01;  ///< In dB.
  bool allow_commands = false;
};

/// Computes a stored run afresh, and holds the scores against its scores.csv.
class Repeat {
 public:
  /// Chooses the clips and checks their hashes. Throws InputError if none can be repeated, or if
  /// `run.folder` has results that would be used again.
  Repeat(RepeatOptions options, RunOptions run);

  /// The stored commands, each after its variant's label, in plain ASCII.
  [[nodiscard]] const std::vector<std::string>& commands() const { return commands_; }
  [[nodiscard]] Run& run() { return *run_; }

  struct Outcome {
    Table table;  ///< Its last note is the verdict.
    bool agrees;  ///< All that was asked for was computed, and is within the tolerance.
  };

  /// Takes the results of `run()`.
  [[nodiscard]] Outcome judge(Results fresh) const;

 private:
  [[nodiscard]] Experiment stored_experiment();
  [[nodiscard]] std::set<std::string> choose_clips(const std::map<std::string, Clip>& present,
                                                   const Dataset& dataset);
  [[nodiscard]] bool can_tune_again(const Tuning& tuning,
                                    const std::map<std::string, Clip>& present,
                                    const Dataset& dataset);

  RepeatOptions options_;
  Manifest manifest_;
  ScoreSheet stored_;
  std::vector<std::string> commands_;
  std::vector<std::string> notes_;
  std::vector<std::string> obstacles_;  ///< What was asked for, and cannot be checked.
  std::unique_ptr<Run> run_;
};

}  // namespace qpcp
