#pragma once

#include <filesystem>
#include <optional>
#include <set>
#include <string>

#include "eval/tables/tuning.hpp"
#include "runner/schedule/stop.hpp"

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
  /// A request ends the work soon, with what is finished saved and the rest as gaps.
  StopToken stop{};

  /// If positive, the run is a warm-up, one task at a time and with nothing from earlier records.
  /// Each separation is then timed this many times.
  std::size_t repeats = 0;

  /// Only this shard's part of the tuning is done, and only its records are written.
  bool only_tuning = false;
  /// Where the tuning's records are kept, if not in `folder`.
  std::optional<std::filesystem::path> tuning_folder{};
  /// An earlier run's choices, to take in place of tuning.
  std::optional<Tuning> tuned{};
  /// If given, the dataset's other clips are left out.
  std::optional<std::set<std::string>> clips{};
  bool with_outputs = true;  ///< Whether the tables, plots and report are written too.
};

}  // namespace qpcp
