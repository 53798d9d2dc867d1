#include "qpcp/stems/internal/groups.hpp"

#include <fmt/core.h>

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
template <typename Targets>
TargetGroup filled(TargetGroup group, const Targets& candidates) {
  for (const Target& target : candidates) {
    if (without(target.leaves, leaves_in(group)) == target.leaves) {
      group.push_back(target);
    }
  }
  return group;
}

void add_the_rest(const Song& song, TargetGroup& group) {
  const std::string& name = group[0].name;
  const Files rest = without(song.leaves, group[0].leaves);
  const Files voice = song.leaves_within(kVoiceNode);
  std::string partner = name.starts_with("no_") ? name.substr(3) : "no_" + name;
  if (rest == voice || group[0].leaves == voice) {
    partner = rest == voice ? kVoiceName : kAccompanimentName;
  }
  if (!rest.empty() && partner != name) {
    group.push_back({partner, rest, {}, song.sum(rest)});
  }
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
  const TargetGroup largest_first(targets.rbegin(), targets.rend());

  const TargetGroup stems = filled({}, targets);
  std::vector<TargetGroup> groups;
  const auto find = [&](const std::string& name) {
    Target* last = nullptr;
    for (TargetGroup& group : groups) {
      const auto found = std::ranges::find(group, name, &Target::name);
      last = found != group.end() && found->reported ? &*found : last;
    }
    return last;
  };
  const auto add = [&](TargetGroup group, bool takes_over) {
    if (group.size() == 1 && rules.derive) {
      add_the_rest(song, group);
    }
    for (Target& target : group) {
      if (Target* earlier = find(target.name)) {
        (takes_over && !target.estimates.empty() ? *earlier : target).reported = false;
      }
    }
    groups.push_back(std::move(group));
  };
  add(stems, true);
  for (const Target& target : targets) {
    if (find(target.name) == nullptr || find(target.name)->estimates.empty()) {
      add(filled({target}, largest_first), true);
    }
  }
  if (const Files unscored = without(song.leaves, leaves_in(groups[0])); !unscored.empty()) {
    remark(Remark::warning,
           fmt::format("there is no estimate of {}; as in museval, what leaks from there counts "
                       "as artifacts and not as interference",
                       song.describe(unscored)));
  }
  if (TargetGroup pair = summed_pair(song, stems);
      rules.pair && std::ranges::any_of(pair, [&](auto& t) { return find(t.name) == nullptr; })) {
    add(std::move(pair), false);
  }
  for (const Target& target : absent) {
    groups.push_back({target});  // Under v4, silence would leave a whole group undefined.
  }
  // A stem and all the rest have no mean that anyone quotes.
  const bool averaged = stems.size() > 2 || (stems.size() == 2 && std::ranges::none_of(stems, [](const Target& t) {
    return t.name == kAccompanimentName || t.name.starts_with("no_"); }));
  for (TargetGroup& group : groups) {
    std::ranges::stable_sort(group, {}, &Target::name);
    for (Target& target : group) {
      target.in_mean = averaged && std::ranges::count(stems, target.name, &Target::name) > 0;
    }
  }
  return groups;
}

}  // namespace qpcp
