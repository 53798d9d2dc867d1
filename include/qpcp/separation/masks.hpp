#pragma once

#include <armadillo>

#include "qpcp/audio/spectrogram.hpp"

namespace qpcp {

/// Throws std::invalid_argument unless both have the same number of channels, at least one, and
/// every channel has the same size.
void check_same_shape(const Spectrogram& first, const Spectrogram& second);

/// √(Σ|channel|²) over one or more channels: for two, the modulus of the quaternion L + Rj.
arma::mat joint_modulus(const Spectrogram& spectrogram);

/// 1 where voice > accompaniment, 0 elsewhere.
arma::mat binary_mask(const arma::mat& voice, const arma::mat& accompaniment);

/// voice / (voice + accompaniment) for entries ≥ 0, and 0 where both are 0.
arma::mat ratio_mask(const arma::mat& voice, const arma::mat& accompaniment);

/// Multiplies every channel by the mask, entry by entry.
Spectrogram apply_mask(const arma::mat& mask, Spectrogram spectrogram);

/// An oracle ceiling: the mixture where the true voice V is louder than the true accompaniment A,
/// zero elsewhere. The channels share one mask, as in refine_voice. All shapes must agree.
Spectrogram ideal_binary_voice(const Spectrogram& mixture, const Spectrogram& voice,
                               const Spectrogram& accompaniment);

/// The same with the Wiener gain |V|² / (|V|² + |A|²).
Spectrogram ideal_wiener_voice(const Spectrogram& mixture, const Spectrogram& voice,
                               const Spectrogram& accompaniment);

}  // namespace qpcp
