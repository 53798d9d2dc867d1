#include "datasets/stems/groups.hpp"

#include <fmt/format.h>

#include "qpcp/stems/song_folder.hpp"

namespace qpcp {
namespace {

const std::string kVoiceName = usual_name(kVoiceNode);
const std::string kAccompanimentName = usual_name(kAccompanimentNode);

Files leaves_in(const TargetGroup& group) {
  Files leaves;
  for (const Target& target : group) {
    leaves = joined(leaves, target.leaves);
  }
  return leaves;
}

/// Adds each of `candidates` in turn, unless it shares a leaf with the group.
TargetGroup filled(TargetGroup group, const TargetGroup& candidates) {
  for (const Target& target : candidates) {
    if (without(target.leaves, leaves_in(group)) == target.leaves) {
      group.push_back(target);
    }
  }
  return group;
}

TargetGroup with_the_rest(const Song& song, const Target& lone) {
  const Files rest = without(song.leaves, lone.leaves);
  const Files voice = song.leaves_within(kVoiceNode);
  std::string partner = lone.name.starts_with("no_") ? lone.name.substr(3) : "no_" + lone.name;
  if (rest == voice || lone.leaves == voice) {
    partner = rest == voice ? kVoiceName : kAccompanimentName;
  }
  if (rest.empty() || partner == lone.name) {
    return {lone};
  }
  return {lone, {partner, rest, {}, song.sum(rest)}};
}

/// The voice and the accompaniment, each summed from the group's stems if those make it up.
TargetGroup summed_pair(const Song& song, const TargetGroup& stems) {
  TargetGroup pair;
  for (const Node& node : {kAccompanimentNode, kVoiceNode}) {
    Target sum{usual_name(node), {}, {}};
    const Files leaves = node == kVoiceNode ? song.leaves_within(node) : song.accompaniment();
    for (const Target& stem : stems) {
      if (!stem.estimates.empty() && std::ranges::includes(leaves, stem.leaves)) {
        sum.leaves = joined(sum.leaves, stem.leaves);
        sum.estimates = joined(sum.estimates, stem.estimates);
      }
    }
    sum.reference = song.sum(leaves);
    if (sum.leaves == leaves && !leaves.empty() && leaves != song.leaves) {
      pair.push_back(std::move(sum));
    }
  }
  return pair;
}

/// The place where a source is reported so far, or null.
Target* reported(std::vector<TargetGroup>& groups, const std::string& name) {
  for (TargetGroup& group : groups) {
    if (const auto found = std::ranges::find(group, name, &Target::name);
        found != group.end() && found->reported) {
      return &*found;
    }
  }
  return nullptr;
}

/// With `takes_over`, the new group reports the estimates that earlier ones have too.
void add_group(std::vector<TargetGroup>& groups, TargetGroup group, bool takes_over) {
  for (Target& target : group) {
    if (Target* earlier = reported(groups, target.name)) {
      (takes_over && !target.estimates.empty() ? *earlier : target).reported = false;
    }
  }
  std::ranges::stable_sort(group, {}, &Target::name);
  groups.push_back(std::move(group));
}

}  // namespace

std::vector<TargetGroup> group_targets(const Song& song, std::vector<Target> targets,
                                       GroupingRules rules, const Remarks& remark) {
  std::ranges::stable_sort(targets, {}, [](const Target& target) { return target.leaves.size(); });
  const auto present = std::ranges::find_if(targets, [](auto& t) { return !t.leaves.empty(); });
  const TargetGroup absent(targets.begin(), present);
  targets.erase(targets.begin(), present);
  if (targets.empty()) {
    throw Unsettled("no estimate has a reference");
  }
  const TargetGroup stems = filled({}, targets);
  std::vector<std::string> names(stems.size());
  std::ranges::transform(stems, names.begin(), &Target::name);
  names = averaged_stems(names, /*disjoint=*/true);
  for (Target& target : targets) {
    target.in_mean = std::ranges::count(names, target.name) > 0;
  }
  const auto completed = [&](const TargetGroup& group) {
    return group.size() == 1 && rules.derive ? with_the_rest(song, group[0]) : group;
  };

  std::vector<TargetGroup> groups;
  add_group(groups, completed(filled({}, targets)), true);
  for (const Target& target : targets) {
    if (const Target* known = reported(groups, target.name);
        known == nullptr || known->estimates.empty()) {
      add_group(groups, completed(filled({target}, {targets.rbegin(), targets.rend()})), true);
    }
  }
  if (const TargetGroup pair = summed_pair(song, stems);
      rules.pair &&
      std::ranges::any_of(pair, [&](auto& t) { return reported(groups, t.name) == nullptr; })) {
    add_group(groups, completed(pair), false);
  }
  for (const Target& target : absent) {
    groups.push_back({target});  // Under v4, silence would leave a whole group undefined.
  }
  if (const Files unscored = without(song.leaves, leaves_in(groups[0])); !unscored.empty()) {
    remark(Remark::warning,
           fmt::format("there is no estimate of {}; as in museval, what leaks from there counts "
                       "as artifacts and not as interference",
                       song.describe(unscored)));
  }
  return groups;
}

}  // namespace qpcp
