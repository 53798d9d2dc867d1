#pragma once

#include <vector>

#include "datasets/stems/targets.hpp"

namespace qpcp {

/// Targets that share no leaf, and are scored together.
using TargetGroup = std::vector<Target>;

struct GroupingRules {
  bool derive = true;  ///< A lone target gets the rest of the song as its partner.
  bool pair = false;   ///< Stems are also summed up to the voice and the accompaniment.
};

/// Groups as museval does: the finest stems together, then each sum of them with what lies beside
/// it. A target in several groups is reported from the last.
std::vector<TargetGroup> group_targets(const Song& song, std::vector<Target> targets,
                                       GroupingRules rules, const Remarks& remark);

}  // namespace qpcp
