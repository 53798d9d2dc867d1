#pragma once

#include <armadillo>

namespace qpcp {

/// A gain in [0, 1] for each frame of the voice's bins × frames magnitude spectrogram, which has at
/// least one frame: near 1 where it sings, near 0 where only leaked accompaniment is left.
///
/// With L the energy in the 0.1 s around a frame, the gain is L² / (L² + T²), and T is 13 dB below
/// the singing level ΣL² / ΣL. That level is a mean of L weighted by L, so it does not sink when a
/// song has long instrumental passages. Silence gives 0.
arma::rowvec voice_activity(const arma::mat& magnitude, double frame_seconds);

}  // namespace qpcp
