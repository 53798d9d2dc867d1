#include "qpcp/separation/pitch.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "separation/internal/frames.hpp"
#include "separation/internal/viterbi.hpp"

namespace qpcp {
namespace {

constexpr double kOctaveCents = 1200;

/// The candidates run from a bass's low E to about a soprano's high B.
constexpr double kLowestPitchHz = 80;
constexpr double kHighestPitchHz = 1000;
constexpr double kPitchStepCents = 20;

constexpr int kSummedHarmonics = 20;
constexpr double kHighestSummedHz = 5000;

struct Tracker {
  /// Magnitudes are raised to this power. Below 1, many weak harmonics outvote one strong partial.
  double exponent;
  /// The corner of a high-pass f / √(f² + corner²), which keeps bass notes from winning on level.
  double corner_hz;
  /// Each harmonic counts for less than the one before, or half the pitch would score as well as
  /// the pitch itself.
  double harmonic_decay;
  /// How much the spectrum halfway between the harmonics counts against a pitch.
  double gap_penalty;
  /// Moving by an octave costs as much as this long a stretch of typical peak salience.
  double octave_seconds;
  /// Movement up to this speed, in cents a second, is free.
  double free_glide;
};

constexpr Tracker kPitchTracker{.exponent = 0.5,
                                .corner_hz = 300,
                                .harmonic_decay = 0.9,
                                .gap_penalty = 0,
                                .octave_seconds = 0.1,
                                .free_glide = 0};
constexpr Tracker kMelodyTracker{.exponent = 0.75,
                                 .corner_hz = 150,
                                 .harmonic_decay = 0.85,
                                 .gap_penalty = 0.3,
                                 .octave_seconds = 0.08,
                                 .free_glide = 1200};

/// The standard deviation of the melody tracker's preference for the singer's range.
constexpr double kRangeOctaves = 1;

/// A tooth's standard deviation has two terms: the window's blur, as a multiple of its resolution
/// 1 / duration (0.6 fits a Hann window's main lobe in power), and the pitch's error and drift
/// within a frame, which grow with frequency.
constexpr double kToothResolutions = 0.6;
constexpr double kToothCents = 20;

arma::vec pitch_candidates() {
  const double span_cents = kOctaveCents * std::log2(kHighestPitchHz / kLowestPitchHz);
  const arma::vec cents = arma::regspace(0, kPitchStepCents, span_cents);
  return kLowestPitchHz * arma::exp2(cents / kOctaveCents);
}

/// One term of the subharmonic sum: salience[candidate] += weight · spectrum[bin].
struct SalienceTap {
  arma::uword candidate;
  arma::uword bin;
  double weight;
};

/// Two taps for each frequency, interpolating linearly between the bins on either side of it.
std::vector<SalienceTap> salience_taps(const arma::vec& candidates, arma::uword bins, double bin_hz,
                                       const Tracker& tracker) {
  std::vector<SalienceTap> taps;
  const auto add = [&](arma::uword candidate, double multiple, double weight) {
    const double position = multiple * candidates[candidate] / bin_hz;
    if (weight != 0 && position + 1 < static_cast<double>(bins)) {
      const auto below = static_cast<arma::uword>(position);
      const double fraction = position - static_cast<double>(below);
      taps.push_back({candidate, below, weight * (1 - fraction)});
      taps.push_back({candidate, below + 1, weight * fraction});
    }
  };
  for (arma::uword candidate = 0; candidate < candidates.n_elem; ++candidate) {
    const double harmonics =
        std::min<double>(kSummedHarmonics, kHighestSummedHz / candidates[candidate]);
    for (int harmonic = 1; harmonic <= harmonics; ++harmonic) {
      const double weight = std::pow(tracker.harmonic_decay, harmonic - 1);
      add(candidate, harmonic, weight);
      add(candidate, harmonic - 0.5, -weight * tracker.gap_penalty / 2);
      add(candidate, harmonic + 0.5, -weight * tracker.gap_penalty / 2);
    }
  }
  return taps;
}

/// Candidates × frames.
arma::mat subharmonic_salience(const arma::mat& magnitude, const arma::vec& candidates,
                               const Grid& grid, const Tracker& tracker) {
  const arma::uword bins = std::min(
      magnitude.n_rows,
      2 + internal::bins_below(kHighestSummedHz + kHighestPitchHz / 2, grid, magnitude.n_rows));
  const std::vector<SalienceTap> taps = salience_taps(candidates, bins, grid.bin_hz, tracker);
  arma::mat salience(candidates.n_elem, magnitude.n_cols, arma::fill::none);
  internal::for_each_run(magnitude.n_cols, [&](arma::uword first, arma::uword end) {
    // With a row for each frame, a tap adds one column to another.
    arma::mat spectra(end - first, bins, arma::fill::none);
    for (arma::uword bin = 0; bin < bins; ++bin) {
      const double hz = static_cast<double>(bin) * grid.bin_hz;
      const double high_pass = hz / std::hypot(hz, tracker.corner_hz);
      for (arma::uword frame = first; frame < end; ++frame) {
        spectra.at(frame - first, bin) =
            high_pass * std::pow(magnitude.at(bin, frame), tracker.exponent);
      }
    }
    arma::mat sums(end - first, candidates.n_elem, arma::fill::zeros);
    for (const SalienceTap& tap : taps) {
      sums.unsafe_col(tap.candidate) += tap.weight * spectra.unsafe_col(tap.bin);
    }
    salience.cols(first, end - 1) = sums.t();
  });
  return salience;
}

/// The rows p that maximise Σ score(p[t], t) less the cost of their movement.
arma::uvec viterbi_pitch_path(arma::mat score, const Grid& grid, const Tracker& tracker) {
  // One scale for the whole signal, not one a frame, so that quiet frames have little say.
  const double typical_peak = std::max(arma::mean(arma::max(score, 0)), 0.0);
  const double octave_cost = typical_peak * tracker.octave_seconds / grid.frame_seconds;
  const double step_cost = octave_cost * kPitchStepCents / kOctaveCents;
  const auto free_steps =
      static_cast<int>(std::round(tracker.free_glide * grid.frame_seconds / kPitchStepCents));
  return internal::viterbi_path(std::move(score), step_cost, free_steps);
}

}  // namespace

arma::vec track_pitch(const arma::mat& magnitude, const Grid& grid) {
  const arma::vec candidates = pitch_candidates();
  return candidates(viterbi_pitch_path(
      subharmonic_salience(magnitude, candidates, grid, kPitchTracker), grid, kPitchTracker));
}

arma::vec track_melody(const arma::mat& magnitude, const Grid& grid) {
  const arma::vec candidates = pitch_candidates();
  const arma::vec octaves = arma::log2(candidates);
  arma::mat salience = subharmonic_salience(magnitude, candidates, grid, kMelodyTracker);
  const arma::vec first_path = octaves(viterbi_pitch_path(salience, grid, kMelodyTracker));
  const arma::vec weight =
      arma::square(arma::clamp(arma::max(salience, 0).t(), 0, arma::datum::inf));
  const double centre = internal::share_of(arma::accu(weight % first_path), arma::accu(weight));
  salience.each_col() %= arma::exp(-arma::square((octaves - centre) / kRangeOctaves) / 2);
  return candidates(viterbi_pitch_path(std::move(salience), grid, kMelodyTracker));
}

arma::vec strongest_pitch(const arma::mat& magnitude, const Grid& grid) {
  const arma::vec candidates = pitch_candidates();
  const arma::mat salience = subharmonic_salience(magnitude, candidates, grid, kMelodyTracker);
  arma::vec pitch_hz(salience.n_cols);
  internal::for_each_frame(salience.n_cols, [&](arma::uword frame) {
    const arma::uword best =
        std::clamp<arma::uword>(salience.col(frame).index_max(), 1, candidates.n_elem - 2);
    // The top of the parabola through that candidate and its neighbours.
    const double below = salience.at(best - 1, frame);
    const double above = salience.at(best + 1, frame);
    const double offset =
        internal::share_of((above - below) / 2, 2 * salience.at(best, frame) - below - above);
    pitch_hz[frame] = candidates[best] *
                      std::exp2(std::clamp(offset, -0.5, 0.5) * kPitchStepCents / kOctaveCents);
  });
  return pitch_hz;
}

arma::mat harmonic_comb(const arma::vec& pitch_hz, arma::uword bins, double bin_hz) {
  const double relative_width = std::exp2(kToothCents / kOctaveCents) - 1;
  return internal::tabulate(arma::size(bins, pitch_hz.n_elem), [&](arma::uword bin,
                                                                   arma::uword frame) {
    const double pitch = pitch_hz[frame];
    const double hz = static_cast<double>(bin) * bin_hz;
    const double harmonic_hz = std::max(std::round(hz / pitch), 1.0) * pitch;
    const double width = std::numbers::sqrt2 * (kToothResolutions * bin_hz + relative_width * hz);
    const double offset = (hz - harmonic_hz) / width;
    // The mean of exp(−x²) over |x| ≤ edge is √π·erf(edge) / (2·edge).
    const double edge = pitch / (2 * width);
    return std::exp(-offset * offset) * 2 * edge * std::numbers::inv_sqrtpi / std::erf(edge);
  });
}

}  // namespace qpcp
