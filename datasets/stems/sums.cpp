#include "datasets/stems/sums.hpp"

#include <set>
#include <tuple>

#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// Of two copies the more trusted is kept, but the voice and an instrument both count.
bool may_be_a_copy(const std::vector<Stem>& files, std::size_t copy, std::size_t original) {
  const auto trust = [&](std::size_t index) {
    const Stem& file = files[index];
    return std::tuple(file.trusted, !is_lossy(file), std::ranges::count(file.node, '/'),
                      file.strays.empty(), files.size() - index);
  };
  const Node& a = files[copy].node;
  const Node& b = files[original].node;
  return trust(copy) < trust(original) &&
         (a.empty() || b.empty() || is_within(a, kVoiceNode) == is_within(b, kVoiceNode));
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

/// How closely a file is made of its members.
struct Closeness {
  double residual;  ///< At their best gains.
  bool in_place;    ///< Without a lag.
  double misfit;    ///< At a gain of 1.
  bool lossy;       ///< The file or a member is.
  bool encoded;     ///< The file alone is, and no one records a second microphone so.

  [[nodiscard]] bool has_unit_gains() const {
    return misfit < std::max(kRoundingNoise, 1.5 * residual);
  }
  [[nodiscard]] bool within_codec_noise() const { return lossy && misfit < kCodecNoise; }
};

Evidence evidence_of_copy(const Closeness& fit) {
  if ((fit.in_place && (fit.misfit < kRoundingNoise || fit.within_codec_noise())) ||
      (fit.encoded && fit.has_unit_gains())) {
    return Evidence::proved;
  }
  const bool doubtful =
      fit.within_codec_noise() ||
      (fit.in_place && (fit.misfit < kCodecNoise || fit.residual < kRoundingNoise));
  return doubtful ? Evidence::doubtful : Evidence::alike;
}

/// `named` is whether the file's name says that it is this sum.
Evidence evidence_of_sum(const Closeness& fit, bool named) {
  const bool close = fit.residual < kCodecNoise;
  if ((fit.in_place && fit.residual < kRoundingNoise) || fit.within_codec_noise() ||
      (close && (named || fit.encoded)) || (fit.encoded && fit.has_unit_gains())) {
    return Evidence::proved;
  }
  const bool doubtful = named || fit.encoded || (close && (fit.in_place || fit.has_unit_gains()));
  return doubtful ? Evidence::doubtful : Evidence::alike;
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
  const Closeness closeness{
      fit.residual, fit.lag == 0, audio.misfit(self, plain_sum(members), fit.lag),
      is_lossy(stem) || any_member(is_lossy), is_lossy(stem) && !any_member(is_lossy)};
  Explanation found{Evidence::none, members, fit.residual,
                    closeness.in_place && closeness.has_unit_gains()};
  if (members.size() > 1) {
    const auto is_outside = [&](const Stem& member) { return !may_hold(stem, member); };
    const auto is_finer = [&](const Stem& member) {
      return !member.node.empty() && member.node != stem.node;
    };
    found.evidence = evidence_of_sum(closeness, stem.strays.empty() && !any_member(is_outside) &&
                                                    (!one_stem || any_member(is_finer)));
  } else if (may_be_a_copy(files, file, members[0])) {
    found.evidence = evidence_of_copy(closeness);
  }
  return found;
}

}  // namespace qpcp
