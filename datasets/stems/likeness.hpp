#pragma once

#include "datasets/stems/sums.hpp"
#include "datasets/stems/targets.hpp"
#include "qpcp/stems/source_map.hpp"

// How like one another files are can refuse a pairing, and draft the map that the user then checks.
// It never changes a figure. `audio` holds the references and then the estimates.

namespace qpcp {

/// Raises a doubt about each leaf that may be a sum or a copy of others, but is not proved to be.
void doubt_unclear_files(Song& song, const std::map<std::size_t, Explanation>& explained,
                         const Sketches& audio, const Remarks& remark);

/// Throws Unsettled where the names leave a choice, and an estimate is clearly more like the one
/// that the rule did not take.
void refuse_if_contradicted(const Song& song, const std::vector<Stem>& estimates,
                            const std::vector<Target>& targets, const Sketches& audio);

/// Doubted files are under "?", which the user must replace.
SourceMap draft_map(const Song& song, const std::vector<Stem>& estimates, const Sketches& audio);

}  // namespace qpcp
