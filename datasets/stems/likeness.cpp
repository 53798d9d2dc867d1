#include "datasets/stems/likeness.hpp"

#include <fmt/format.h>
#include <cmath>
#include <utility>

namespace qpcp {
namespace {

/// Whether the estimate is clearly more like `chosen` with this leaf added or taken away.
bool prefers_otherwise(const Song& song, const Sum& estimate, const Files& chosen, std::size_t leaf,
                       const Sketches& audio) {
  const Files rival = contains(chosen, leaf) ? without(chosen, {leaf}) : joined(chosen, {leaf});
  const Fit fit = audio.fit_at_any_lag(estimate, {song.sum(chosen)});
  return rival.empty()
             ? song.files[leaf].node.starts_with(kVoiceNode) && fit.residual > 0.9
             : audio.fit(estimate, {song.sum(rival)}, fit.lag).residual < 0.95 * fit.residual;
}

/// Whether the estimates together hold clearly less of this leaf than of their others.
bool leave_out(const Song& song, const Target& all, std::size_t leaf, const Sketches& audio) {
  const Sum total = plain_sum(all.estimates, song.files.size());
  const Fit fit =
      audio.fit_at_any_lag(total, {song.sum({leaf}), song.sum(without(all.leaves, {leaf}))});
  return fit.gains[0] < 0.8 * fit.gains[1] &&
         audio.fit(total, {song.sum(all.leaves)}, fit.lag).residual > 1.02 * fit.residual;
}

/// The leaves that the names do not firmly put in the target or keep out of it: those of unknown
/// name, those beside a namesake, a "steel drum" among the drums, and for `other` all that are
/// left.
Files open_leaves(const Song& song, const std::vector<Target>& targets, const Target& target,
                  const Stem& name) {
  const bool plain = target.namesakes.empty() && name.strays.empty();
  const bool narrow = !is_within(kOtherNode, target.node);
  Files open = those(song.leaves_within(target.node), [&](std::size_t leaf) {
    return !plain || (narrow && !song.files[leaf].strays.empty());
  });
  open = joined(open,
                target.node == kOtherNode ? without(song.leaves, finest(targets).leaves) : Files{});
  open = joined(open, song.unplaced);
  for (const Target& other : targets) {
    open = without(open, other.namesakes);
  }
  return target.namesakes.empty() ? open : without(open, song.leaves_of(target.namesakes[0]));
}

/// Some systems call `accompaniment` what their other stems leave, or `vocals` just the lead.
bool lacks_its_parts(const Sum& whole, const Sum& parts, const Sketches& audio) {
  const Fit fit = audio.fit(whole, {parts});
  return audio.energy(parts) > audio.energy(whole) / 100 && fit.gains[0] < 0.5 &&
         fit.residual > 0.5;
}

/// Why two leaves may not be apart, since the first may hold the second; empty if they are.
std::string overlap(const Song& song, std::size_t leaf, std::size_t other, const Sketches& audio) {
  const Stem& whole = song.files[leaf];
  const Stem& part = song.files[other];
  const bool half = whole.part == Part::voice || whole.part == Part::accompaniment;
  if (half && whole.key == part.key && !(whole.in_stem_folder && part.in_stem_folder)) {
    return fmt::format("both {} could be the stem '{}'", song.describe(joined({leaf}, {other})),
                       whole.kind);
  }
  const Fit fit = audio.fit(plain_sum({leaf}), {plain_sum({other})});
  const double gain = fit.residual < 0.98 ? fit.gains[0] : 0;  // More than chance.
  const bool unknown = whole.part == Part::unknown;
  const bool above = may_hold(whole, part) && whole.strays.empty() && whole.key != part.key;
  const bool of_a_half = is_within(part.node, kVoiceNode) || part.part == Part::accompaniment;
  // Two microphones on one instrument are nearly alike, where a sum has more than its part.
  const bool microphones =
      fit.residual < kPoorCodecNoise &&
      (unknown || part.part == Part::unknown ||
       (whole.part == Part::instrument && class_of(usual_name(part.node)) == WordClass::qualifier));
  return ((unknown || above) && !microphones && std::abs(gain - 1) < 0.05) ||
                 (unknown && of_a_half && gain > 0.4)
             ? fmt::format("{} holds {} at a gain of {:.2f}, so it may be a sum and no stem",
                           short_name(whole), short_name(part), gain)
             : "";
}

bool contradicts(const Song& song, const std::vector<Target>& targets, const Target& target,
                 std::size_t leaf, const Sketches& audio) {
  const bool in = contains(target.leaves, leaf);
  const bool unknown = contains(song.unplaced, leaf);
  if (target.node == kOtherNode && in && !unknown) {
    return leave_out(song, finest(targets), leaf, audio);  // It is `other`'s, whoever holds it.
  }
  // A poor estimate is like the mixture, which says nothing of the only other leaf.
  const bool last = !in && unknown && target.leaves.size() + 1 == song.leaves.size() &&
                    target.node != kOtherNode && leaf != song.mixture;
  return !last && prefers_otherwise(song, plain_sum(target.estimates, song.files.size()),
                                    target.leaves, leaf, audio);
}

/// For each estimate, the leaves that it holds most of.
std::vector<Files> leaves_held(const Song& song, std::size_t estimates, const Sketches& audio) {
  const Files leaves = without(song.leaves, song.doubt.files);
  std::vector<Sum> sums(leaves.size());
  std::ranges::transform(leaves, sums.begin(), [&](std::size_t leaf) { return song.sum({leaf}); });
  std::vector<Fit> fits(estimates);
  for (std::size_t made = 0; made < estimates; ++made) {
    fits[made] = audio.fit_at_any_lag(plain_sum({made}, song.files.size()), sums);
  }
  std::vector<Files> held(estimates);
  for (std::size_t i = 0; i < leaves.size() && estimates > 0; ++i) {
    const auto most =
        std::ranges::max_element(fits, {}, [&](const Fit& fit) { return fit.gains[i]; });
    if (most->gains[i] > 0.5) {
      held[most - fits.begin()].push_back(leaves[i]);
    }
  }
  return held;
}

std::string drafted_name(const Song& song, const Stem& estimate, const Files& held) {
  if (held == song.accompaniment() && held != song.leaves) {
    return usual_name(kAccompanimentNode);
  }
  const bool as_reference =
      held.size() == 1 && held[0] != song.mixture &&
      (song.files[held[0]].part != Part::unknown || estimate.part == Part::unknown);
  return as_reference ? song.files[held[0]].label : estimate.label;
}

void add_to(std::vector<std::string>& entries, SongFile file) {
  const std::optional<AudioSource> right = std::exchange(file.right, std::nullopt);
  entries.push_back(name_in_map(file));
  if (right) {
    file.source = *right;
    add_to(entries, file);
  }
}

}  // namespace

void doubt_unclear_files(Song& song, const std::map<std::size_t, Explanation>& explained,
                         const Sketches& audio, const Remarks& remark) {
  for (const auto& [leaf, found] : explained) {
    if (!contains(song.leaves, leaf) || song.members.contains(leaf) ||
        audio.energy(plain_sum({leaf})) == 0) {
      continue;
    }
    const std::string name = song.describe({leaf});
    const std::string members = describe(song.files, found.members);
    const Files others = without(song.leaves, {leaf});
    if (found.evidence == Evidence::doubtful) {
      song.raise_doubt({leaf},
                       fmt::format("{} is nearly {} of {}, but not provably", name,
                                   found.members.size() == 1 ? "a copy" : "the sum", members));
    } else if (found.evidence == Evidence::alike && !song.members.contains(found.members[0])) {
      remark(Remark::note,
             fmt::format("references: {} is much like {}, but no copy or sum, so it counts", name,
                         members));
    }
    if (song.adds_up(others, &audio)) {
      song.raise_doubt({leaf}, "the mixture is the sum of the stems without " + name);
    }
    if (song.files[leaf].node.empty() &&
        audio.misfit({{leaf, -1}}, song.sum(others)) < kCodecNoise) {
      song.raise_doubt({leaf}, fmt::format("{} cancels {}", name, song.describe(others)));
    }
    for (const std::size_t other : others) {
      if (const std::string cause = overlap(song, leaf, other, audio); !cause.empty()) {
        song.raise_doubt({leaf}, cause);
      }
    }
  }
}

void refuse_if_contradicted(const Song& song, const std::vector<Stem>& estimates,
                            const std::vector<Target>& targets, const Sketches& audio) {
  const std::size_t offset = song.files.size();
  for (const Target& target : targets) {
    const Stem& stem = estimates[target.namer];
    const Sum own = plain_sum(target.estimates, offset);
    if (stem.given || stem.node.empty() || target.leaves.empty()) {
      continue;
    }
    if (!target.parts.empty() && lacks_its_parts(own, plain_sum(target.parts, offset), audio)) {
      throw Unsettled(fmt::format("by its name {} holds {}, but it does not seem to",
                                  short_name(stem), describe(estimates, target.parts)));
    }
    for (const std::size_t leaf : open_leaves(song, targets, target, stem)) {
      if (contradicts(song, targets, target, leaf, audio)) {
        const bool in = contains(target.leaves, leaf);
        throw Unsettled(
            fmt::format("by the names {} is {}a part of '{}', but {} seems {}to hold it",
                        song.describe({leaf}), in ? "" : "not ", target.name,
                        describe(estimates, target.estimates), in ? "not " : ""));
      }
    }
  }
}

SourceMap draft_map(const Song& song, const std::vector<Stem>& estimates, const Sketches& audio) {
  const std::vector<Files> held = leaves_held(song, estimates.size(), audio);
  SourceMap map;
  std::vector<std::string> sources(song.files.size(), "ignore");
  for (const std::size_t leaf : song.leaves) {
    sources[leaf] = song.files[leaf].label;
  }
  for (std::size_t made = 0; made < estimates.size(); ++made) {
    const std::string source = drafted_name(song, estimates[made], held[made]);
    add_to(map.estimates[source], estimates[made]);
    std::ranges::for_each(held[made], [&](std::size_t leaf) { sources[leaf] = source; });
  }
  for (std::size_t file = 0; file < sources.size() && song.files[file].signal == nullptr; ++file) {
    const bool inside = std::ranges::any_of(song.leaves, [&](std::size_t leaf) {
      return leaf != file && leaf != song.mixture && contains(song.leaves_of(leaf), file);
    });
    const std::string source =
        file == song.mixture ? "mixture" : (inside ? "ignore" : sources[file]);
    add_to(map.references[contains(song.doubt.files, file) ? "?" : source], song.files[file]);
  }
  return map;
}

}  // namespace qpcp
