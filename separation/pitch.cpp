#include "qpcp/separation/pitch.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace qpcp {
namespace {

constexpr double kOctaveCents = 1200;

/// The candidates run from a bass's low E to about a soprano's high B.
constexpr double kLowestPitchHz = 80;
constexpr double kHighestPitchHz = 1000;
constexpr double kPitchStepCents = 20;

/// Each harmonic counts for less than the one before, or half the pitch would score as well as the
/// pitch itself.
constexpr double kHarmonicDecay = 0.9;
constexpr int kSummedHarmonics = 20;
constexpr double kHighestSummedHz = 5000;

/// The corner of a high-pass f² / (f² + corner²), which keeps bass notes from winning on level.
constexpr double kSalienceCornerHz = 300;

/// Moving by an octave costs as much as this long a stretch of typical peak salience.
constexpr double kOctaveJumpSeconds = 0.1;

/// Across silent frames a jump costs the same whenever it is made. Tracing the path back with
/// jumps this much dearer settles such ties by rule (jump early), not by rounding error.
constexpr double kPitchTieBreak = 1 + 1e-6;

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

/// Two taps a harmonic, interpolating linearly between the bins on either side of it.
std::vector<SalienceTap> salience_taps(const arma::vec& candidates, arma::uword bins,
                                       double bin_hz) {
  std::vector<SalienceTap> taps;
  for (arma::uword candidate = 0; candidate < candidates.n_elem; ++candidate) {
    for (int harmonic = 1; harmonic <= kSummedHarmonics; ++harmonic) {
      const double hz = harmonic * candidates[candidate];
      const double position = hz / bin_hz;
      if (hz > kHighestSummedHz || position + 1 >= static_cast<double>(bins)) {
        break;
      }
      const auto below = static_cast<arma::uword>(position);
      const double fraction = position - static_cast<double>(below);
      const double weight = std::pow(kHarmonicDecay, harmonic - 1);
      taps.push_back({candidate, below, weight * (1 - fraction)});
      taps.push_back({candidate, below + 1, weight * fraction});
    }
  }
  return taps;
}

/// Candidates × frames. The square root lets many weak harmonics outvote one strong partial.
arma::mat subharmonic_salience(const arma::mat& magnitude, const arma::vec& candidates,
                               double bin_hz) {
  const std::vector<SalienceTap> taps = salience_taps(candidates, magnitude.n_rows, bin_hz);
  arma::vec high_pass(magnitude.n_rows);
  for (arma::uword bin = 0; bin < high_pass.n_elem; ++bin) {
    const double hz = static_cast<double>(bin) * bin_hz;
    high_pass[bin] = hz * hz / (hz * hz + kSalienceCornerHz * kSalienceCornerHz);
  }
  arma::mat salience(candidates.n_elem, magnitude.n_cols, arma::fill::zeros);
  for (arma::uword frame = 0; frame < magnitude.n_cols; ++frame) {
    const arma::vec spectrum = arma::sqrt(magnitude.col(frame) % high_pass);
    for (const SalienceTap& tap : taps) {
      salience.at(tap.candidate, frame) += tap.weight * spectrum[tap.bin];
    }
  }
  return salience;
}

/// Entry i is the maximum over j of score[j] − step_cost·|i − j|. As the cost is linear in the
/// distance, one sweep each way finds it without trying every pair.
arma::vec best_arrival_scores(arma::vec score, double step_cost) {
  for (arma::uword i = 1; i < score.n_elem; ++i) {
    score[i] = std::max(score[i], score[i - 1] - step_cost);
  }
  for (arma::uword i = score.n_elem - 1; i > 0; --i) {
    score[i - 1] = std::max(score[i - 1], score[i] - step_cost);
  }
  return score;
}

/// The rows p that maximise Σ score(p[t], t) − step_cost·Σ|p[t] − p[t − 1]|.
arma::uvec viterbi_pitch_path(arma::mat score, double step_cost) {
  for (arma::uword frame = 1; frame < score.n_cols; ++frame) {
    score.col(frame) += best_arrival_scores(score.col(frame - 1), step_cost);
  }
  const arma::vec rows = arma::regspace(0, static_cast<double>(score.n_rows - 1));
  arma::uvec path(score.n_cols);
  path.back() = score.col(score.n_cols - 1).index_max();
  for (arma::uword frame = score.n_cols - 1; frame > 0; --frame) {
    const arma::vec steps = arma::abs(rows - rows[path[frame]]);
    const arma::vec reach = score.col(frame - 1) - kPitchTieBreak * step_cost * steps;
    path[frame - 1] = reach.index_max();
  }
  return path;
}

}  // namespace

arma::vec track_pitch(const arma::mat& magnitude, const Grid& grid) {
  const arma::vec candidates = pitch_candidates();
  const arma::mat salience = subharmonic_salience(magnitude, candidates, grid.bin_hz);
  // One scale for the whole signal, not one a frame, so that quiet frames have little say.
  const double typical_peak = arma::mean(arma::max(salience, 0));
  const double octave_cost = typical_peak * kOctaveJumpSeconds / grid.frame_seconds;
  return candidates(viterbi_pitch_path(salience, octave_cost * kPitchStepCents / kOctaveCents));
}

arma::mat harmonic_comb(const arma::vec& pitch_hz, arma::uword bins, double bin_hz) {
  const double relative_width = std::exp2(kToothCents / kOctaveCents) - 1;
  arma::mat comb(bins, pitch_hz.n_elem);
  for (arma::uword frame = 0; frame < comb.n_cols; ++frame) {
    const double pitch = pitch_hz[frame];
    for (arma::uword bin = 0; bin < bins; ++bin) {
      const double hz = static_cast<double>(bin) * bin_hz;
      const double harmonic_hz = std::max(std::round(hz / pitch), 1.0) * pitch;
      const double width = std::numbers::sqrt2 * (kToothResolutions * bin_hz + relative_width * hz);
      const double offset = (hz - harmonic_hz) / width;
      // The mean of exp(−x²) over |x| ≤ edge is √π·erf(edge) / (2·edge).
      const double edge = pitch / (2 * width);
      comb.at(bin, frame) =
          std::exp(-offset * offset) * 2 * edge * std::numbers::inv_sqrtpi / std::erf(edge);
    }
  }
  return comb;
}

}  // namespace qpcp
