#include "datasets/stems/mixture.hpp"

#include <fmt/format.h>
#include <cmath>

#include "datasets/stems/sums.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

void warn_of_voice_in_stems(const Song& song, const Sketches& audio, const Remarks& remark) {
  const Sum voice = song.sum(song.leaves_within(kVoiceNode));
  for (const std::size_t leaf : song.leaves_within(kAccompanimentNode)) {
    const Fit fit = audio.fit(plain_sum({leaf}), {voice});
    if (fit.residual < 0.95 && fit.gains[0] > 0.4 && song.files[leaf].signal == nullptr) {
      remark(Remark::warning,
             fmt::format("references: {} holds the voice at a gain of {:.2f}; is it a mixture?",
                         describe(song.files, {leaf}), fit.gains[0]));
    }
  }
}

/// The mixture becomes the leaf for what the stems leave of it. An empty node is unknown.
void add_remainder(Song& song, std::size_t mixture, const Node& node) {
  song.files[mixture].node = node.empty() ? "?/" : node;
  song.members[mixture] = song.leaves;
  song.leaves = joined(song.leaves, {mixture});
  song.unplaced = joined(song.unplaced, node.empty() ? Files{mixture} : Files{});
}

/// What the names alone show.
struct Coverage {
  Node missing;   ///< The half that has no file, if the other has.
  bool complete;  ///< They name the voice and all of the accompaniment.
};

Coverage coverage_of(const Song& song) {
  std::vector<Node> nodes(song.files.size());
  std::ranges::transform(song.files, nodes.begin(), &Stem::node);
  const bool accompaniment = names_whole_accompaniment(nodes);
  if (song.leaves_within(kVoiceNode).empty()) {
    return {accompaniment && song.unplaced.empty() ? kVoiceNode : "", false};
  }
  return {song.accompaniment().empty() ? kAccompanimentNode : "", accompaniment};
}

/// The gain at which the mixture holds the stems: just 1, unless it clearly differs from that.
/// Nothing if the audio does not tell, or if each stem has a gain of its own.
std::optional<double> gain_of_stems(const Song& song, const Sketches& audio) {
  const Sum mixture = song.mixture_sum();
  const Sum stems = song.sum(song.leaves);
  const auto [gain, error] = audio.gain_in(mixture, stems);
  if (std::abs(gain - 1) < std::clamp(4 * error, 0.01, 0.2)) {
    return 1;
  }
  const bool shared = audio.fit(mixture, {stems}).residual <
                      1.02 * audio.fit(mixture, each_of(terms_of(stems, 1))).residual;
  return shared && error < gain / 100 ? std::optional(gain) : std::nullopt;
}

/// Takes the half that has no file to be the mixture less the stems.
void derive_half(Song& song, std::size_t mixture, const Node& half, const Sketches& audio,
                 const Remarks& remark) {
  const std::string name = describe(song.files, {mixture});
  const std::string stems = song.describe(song.leaves);
  const std::optional<double> gain = gain_of_stems(song, audio);
  song.gain = gain.value_or(1);
  // A codec, or the mastering that changed the gain, leaves a faint remainder too.
  const bool drowned = (is_lossy(song.files[mixture]) || song.gain != 1) &&
                       audio.misfit(song.mixture_sum(), song.sum(song.leaves)) < kCodecNoise;
  add_remainder(song, mixture, half);
  if (song.lagging) {
    song.raise_doubt(
        {}, fmt::format("{} lags, so it cannot give the stem '{}' unless it is aligned", name,
                        usual_name(half)));
  } else if (!song.files[mixture].trusted && (!gain || drowned)) {
    song.raise_doubt({mixture},
                     fmt::format("{} does not clearly hold {} at one gain, and something more, so "
                                 "their difference may not be the stem '{}'",
                                 name, stems, usual_name(half)));
  } else if (song.gain != 1) {
    remark(Remark::warning, fmt::format("references: {} holds {} at a fitted gain of {:.3f}, so "
                                        "that is the gain of the references too",
                                        name, stems, song.gain));
  }
}

}  // namespace

void find_mixture_lag(Song& song, Sketches* audio, bool align, const Remarks& remark) {
  if (audio == nullptr || !song.mixture) {
    return;
  }
  const std::size_t mixture = *song.mixture;
  const Lag lag = audio->fit_at_any_lag(plain_sum({mixture}), {song.sum(song.leaves)}).lag;
  const std::string fault =
      fmt::format("references: the mixture, {}, is {} against the stems",
                  describe(song.files, {mixture}), describe_lag(lag, audio->rate()));
  if (lag != 0) {
    const bool remove = align || lowercase(song.files[mixture].label) != "mixture";
    remark(remove ? Remark::note : Remark::warning,
           fault + (remove ? "; the lag was removed" : ""));
    song.mixture_lag = remove ? lag : 0;
    song.lagging = !remove;
    audio->remove_lag(mixture, lag);
  }
}

void account_for_mixture(Song& song, const Sketches* audio, const Remarks& remark) {
  if (audio != nullptr) {
    warn_of_voice_in_stems(song, *audio, remark);
  }
  if (!song.mixture || song.leaves.empty()) {
    return;
  }
  const std::size_t mixture = *song.mixture;
  const auto [missing, complete] = coverage_of(song);
  if (audio == nullptr) {
    return missing.empty() ? void() : add_remainder(song, mixture, missing);
  }

  const Sum stems = song.sum(song.leaves);
  const double misfit = audio->misfit(plain_sum({mixture}), stems);
  const Fit fit = audio->fit(plain_sum({mixture}), {stems});
  if (!missing.empty() && fit.residual > kRoundingNoise) {
    derive_half(song, mixture, missing, *audio, remark);
  } else if (fit.residual > kCodecNoise && !complete && !song.lagging &&
             !is_lossy(song.files[mixture]) && gain_of_stems(song, *audio) == 1.0) {
    add_remainder(song, mixture, "");  // Mastering would not have left the stems at their own gain.
  } else if (misfit > kCodecNoise || (misfit > 1e-3 && misfit > 10 * fit.residual)) {
    remark(Remark::warning,
           fmt::format("references: the mixture, {}, is far from the sum of {}: the difference is "
                       "at {:.1f} dB of it",
                       describe(song.files, {mixture}), describe(song.files, terms_of(stems, 1)),
                       10 * std::log10(misfit)));
  }
}

}  // namespace qpcp
