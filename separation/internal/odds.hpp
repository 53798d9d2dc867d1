#pragma once

#include <armadillo>

#include "qpcp/audio/spectrogram.hpp"

// The odds that part of a mixture X is voice rather than accompaniment, on a scale of amplitudes:
// odds q call for the mask q / (1 + q). Each function judges by an estimate V of the voice, both
// being bins × frames, and none depends on their common scale.

namespace qpcp::internal {

/// √(voice / rest) for two powers, eased into [1/32, 32] so that no one cue can overrule the
/// others. Two zeros give 1.
inline double amplitude_odds(double voice_power, double rest_power) {
  const double floor = 1e-3 * (voice_power + rest_power);
  return floor > 0 ? std::sqrt((voice_power + floor) / (rest_power + floor)) : 1;
}

inline double fourth_root(double value) {
  return std::sqrt(std::sqrt(value));
}

/// For each entry: V against X − V over the 64 ms around it.
arma::mat local_odds(const arma::cx_mat& mixture, const arma::cx_mat& voice, const Grid& grid);

/// For each bin: 1, but for a slope below 180 Hz, where the bass and the kick drum prevail.
arma::vec above_bass(arma::uword bins, const Grid& grid);

/// For each frame: V's level over the surrounding phrase, relative to the song's singing level.
arma::vec phrase_level(const arma::cx_mat& voice, const Grid& grid);

arma::vec moving_mean(const arma::vec& values, double seconds, const Grid& grid);

/// part / whole, entry by entry, and 0 for an empty whole.
arma::vec shares_of(arma::vec parts, const arma::vec& wholes);

/// For each frame, Σ|x| from the first bin up to, not including, the end.
arma::vec summed_moduli(const arma::cx_mat& x, arma::uword first_bin, arma::uword end_bin);

}  // namespace qpcp::internal
