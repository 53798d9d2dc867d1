#include "qpcp/stems/internal/sums.hpp"

#include <set>
#include <tuple>

#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// Of two copies, the one that compares greater is kept.
auto trust_in(const std::vector<Stem>& files, std::size_t index) {
  const Stem& file = files[index];
  return std::tuple(file.trusted, !is_lossy(file), std::ranges::count(file.node, '/'),
                    file.strays.empty(), files.size() - index);
}

/// The others that clearly take part in the fit; just one if it explains about as much alone.
Files members_in(const Fit& fit, const Sum& file, const Files& others, const Sketches& audio) {
  Files members;
  for (std::size_t i = 0; i < others.size(); ++i) {
    const Sum other = plain_sum({others[i]});
    // By chance, any file explains a little of what is left over.
    if (fit.gains[i] * fit.gains[i] * audio.energy(other) >
        0.01 * fit.residual * audio.energy(file)) {
      if (audio.fit(file, {other}, fit.lag).residual < 1.5 * fit.residual) {
        return {others[i]};
      }
      members.push_back(others[i]);
    }
  }
  return members;
}

}  // namespace

bool is_lossy(const SongFile& file) {
  static const std::set<std::string> extensions{".aac", ".m4a", ".mp2",  ".mp3",  ".mp4", ".mpc",
                                                ".oga", ".ogg", ".opus", ".webm", ".wma"};
  return extensions.contains(lowercase(file.source.file.extension().string()));
}

bool may_hold(const Stem& file, const Stem& member) {
  if (!file.all_but.empty()) {
    return !is_within(member.node, file.all_but) && !is_within(file.all_but, member.node);
  }
  return !file.node.empty() && (member.part == Part::unknown || is_within(member.node, file.node));
}

Explanation explain(const std::vector<Stem>& files, std::size_t file, const Files& others,
                    const Sketches& audio) {
  const Stem& stem = files[file];
  const Sum self = plain_sum({file});
  const std::vector<Sum> terms = each_of(others);
  const bool one_stem = stem.part == Part::instrument || stem.part == Part::voice_part;
  const Fit fit =
      one_stem && !is_lossy(stem) ? audio.fit(self, terms) : audio.fit_at_any_lag(self, terms);
  const Files members = members_in(fit, self, others, audio);
  if (fit.residual >= kPoorCodecNoise || members.empty()) {
    return {};
  }
  const auto any_member = [&](const auto& holds) {
    return std::ranges::any_of(members, [&](std::size_t m) { return holds(files[m]); });
  };
  const double misfit = audio.misfit(self, plain_sum(members), fit.lag);
  const bool unit_gains = misfit < std::max(kRoundingNoise, 1.5 * fit.residual);
  const bool in_place = fit.lag == 0;
  // No one records a second microphone through a codec that the first did not meet.
  const bool encoded = is_lossy(stem) && !any_member(is_lossy);
  const bool coded = (is_lossy(stem) || any_member(is_lossy)) && misfit < kCodecNoise;

  bool proved = false;
  bool doubtful = false;
  if (members.size() == 1) {
    const Stem& original = files[members[0]];
    const bool one_kind = stem.node.empty() || original.node.empty() ||
                          is_within(stem.node, kVoiceNode) == is_within(original.node, kVoiceNode);
    if (!one_kind || trust_in(files, file) > trust_in(files, members[0])) {
      return {};
    }
    proved = (in_place && (misfit < kRoundingNoise || coded)) || (encoded && unit_gains);
    doubtful = coded || (in_place && (misfit < kCodecNoise || fit.residual < kRoundingNoise));
  } else {
    const bool named = stem.strays.empty() &&
                       !any_member([&](const Stem& member) { return !may_hold(stem, member); }) &&
                       any_member([&](const Stem& member) {
                         return !one_stem || (!member.node.empty() && member.node != stem.node);
                       });
    const bool close = fit.residual < kCodecNoise;
    proved = (in_place && fit.residual < kRoundingNoise) || (named && close) || coded ||
             (encoded && (unit_gains || close));
    doubtful = encoded || named || (close && (in_place || unit_gains));
  }
  const Evidence unproved = doubtful ? Evidence::doubtful : Evidence::alike;
  return {proved ? Evidence::proved : unproved, members, fit.residual, unit_gains && in_place};
}

}  // namespace qpcp
