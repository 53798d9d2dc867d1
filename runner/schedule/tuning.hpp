#pragma once

#include <vector>

#include "runner/schedule/batch.hpp"

// A run with `tuning` is two batches: the grids on the tuning clips, and then the rows of the
// tables on the test clips, which are all the others.

namespace qpcp {

/// Removes the tuning clips from `clips`, and returns them. A pattern that matches none joins
/// `notes`. Throws InputError if either side is empty, or if a song is on both.
std::vector<Clip> take_tuning_clips(std::vector<Clip>& clips, const Experiment& experiment,
                                    const TuningOptions& tuning, std::vector<std::string>& notes);

/// The experiment of the first batch.
Experiment only_the_grids(Experiment experiment);

/// Reads the first batch's records, and chooses each row's point.
Tuning tune(const Batch& grids, const TuningOptions& options);

/// The experiment of the second batch. A row without a choice fails.
Experiment at_the_chosen_points(Experiment experiment, const Tuning& tuning);

/// Likewise before the choice, for counting the tasks: a tuned row is never found to be done.
Experiment at_points_yet_to_be_chosen(Experiment experiment);

}  // namespace qpcp
