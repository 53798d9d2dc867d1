#pragma once

#include "qpcp/audio/signal.hpp"
#include "qpcp/audio/spectrogram.hpp"

namespace qpcp::internal {

/// Whether two channels have opposite polarity, given Σ(L² + R²) and ΣLR: L − R has over twice the
/// energy of L + R. Their mean would then lose whatever was meant for the centre.
inline bool is_opposed(double energy, double product) {
  return energy - 2 * product > 2 * (energy + 2 * product);
}

/// One channel from a part of a stereo mixture: (L + R) / 2, or (L − R) / 2 if the mixture's
/// channels are opposed.
Spectrogram downmix(const Spectrogram& part, const Spectrogram& mixture);

/// (L − R) / 2.
Signal side_of(const Signal& stereo);

/// Puts a voice found in the downmix back where it is in the stereo mixture. The downmix of the
/// result is the voice again, and a silent channel stays silent.
///
/// The voice is a mask in [0, 1] times the downmix, plus a remainder. Each channel gets that mask,
/// and the remainder in the proportion that it has of the masked downmix in that bin.
Spectrogram upmix(const arma::cx_mat& voice, const arma::cx_mat& mono, Spectrogram stereo);

}  // namespace qpcp::internal
