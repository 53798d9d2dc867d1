#include "qpcp/separation/refine.hpp"

#include <cmath>
#include <stdexcept>
#include <string>

#include "qpcp/separation/activity.hpp"
#include "qpcp/separation/masks.hpp"
#include "qpcp/separation/pitch.hpp"

namespace qpcp {
namespace {

/// The steady part of a held note is itself of low rank, and the larger k is, the more of it PCP
/// leaves in A. So where the comb says the voice is, this share of |A| counts as voice as well.
constexpr double kLowRankVoiceShare = 0.2;

void check_refinement_settings(const Grid& grid, const Refinement& refinement) {
  if (!std::isfinite(grid.bin_hz) || grid.bin_hz <= 0) {
    throw std::invalid_argument("bin_hz is " + std::to_string(grid.bin_hz) +
                                "; it must be finite and positive");
  }
  if (!std::isfinite(grid.frame_seconds) || grid.frame_seconds <= 0) {
    throw std::invalid_argument("frame_seconds is " + std::to_string(grid.frame_seconds) +
                                "; it must be finite and positive");
  }
  if (!std::isfinite(refinement.low_cut_hz) || refinement.low_cut_hz < 0) {
    throw std::invalid_argument("low_cut_hz is " + std::to_string(refinement.low_cut_hz) +
                                "; it must be finite and not negative");
  }
}

/// The product of the stages' weights. Each stage listens to what the earlier ones let through, so
/// the bass cannot capture the pitch track, and drums cannot hold the gate open.
arma::mat refinement_weights(const arma::mat& sparse_modulus, const Grid& grid,
                             const Refinement& refinement) {
  arma::mat weights(arma::size(sparse_modulus), arma::fill::ones);
  for (arma::uword bin = 0; bin < weights.n_rows; ++bin) {
    if (static_cast<double>(bin) * grid.bin_hz < refinement.low_cut_hz) {
      weights.row(bin).zeros();
    }
  }
  if (refinement.harmonic) {
    const arma::vec pitch_hz = track_pitch(weights % sparse_modulus, grid);
    weights %= harmonic_comb(pitch_hz, weights.n_rows, grid.bin_hz);
  }
  if (refinement.gate) {
    const arma::mat passed = arma::clamp(weights, 0, 1) % sparse_modulus;
    weights.each_row() %= voice_activity(passed, grid.frame_seconds);
  }
  return weights;
}

arma::mat low_rank_modulus(const Spectrogram& mixture, const Spectrogram& sparse) {
  Spectrogram low_rank = mixture;
  for (std::size_t channel = 0; channel < low_rank.size(); ++channel) {
    low_rank[channel] -= sparse[channel];
  }
  return joint_modulus(low_rank);
}

}  // namespace

Refinement best_refinement() {
  return {.mask = Mask::soft, .low_cut_hz = 100, .harmonic = true, .gate = true};
}

Spectrogram refine_voice(const Spectrogram& mixture, const Spectrogram& sparse, const Grid& grid,
                         const Refinement& refinement) {
  check_same_shape(mixture, sparse);
  check_refinement_settings(grid, refinement);
  if (refinement == Refinement{} || sparse.front().is_empty()) {
    return sparse;
  }
  arma::mat voice = joint_modulus(sparse);
  const arma::mat weights = refinement_weights(voice, grid, refinement);
  if (refinement.mask == Mask::none) {
    return apply_mask(arma::clamp(weights, 0, 1), sparse);
  }
  const arma::mat accompaniment = low_rank_modulus(mixture, sparse);
  if (refinement.harmonic) {
    voice += kLowRankVoiceShare * accompaniment;
  }
  voice %= weights;
  const auto mask = refinement.mask == Mask::binary ? binary_mask : ratio_mask;
  return apply_mask(mask(voice, accompaniment), mixture);
}

}  // namespace qpcp
