#pragma once

#include "qpcp/audio/signal.hpp"

// Figures of one estimate against its own reference, in dB, over all samples of all channels.
// They throw std::invalid_argument unless the two share their length and channel count.

namespace qpcp {

/// Scale-invariant SDR (Le Roux et al., 2019): ‖αs‖²/‖αs − ŝ‖² for the best gain α, which all
/// channels share. No mean is removed. Undefined if either signal is silent.
double si_sdr(const Signal& reference, const Signal& estimate);

/// The Music Demixing Challenge's SDR (Mitsufuji et al., 2022): (‖s‖² + ε)/(‖s − ŝ‖² + ε) with
/// ε = 10⁻⁷. A silent estimate scores 0 dB. Undefined if the reference is silent.
double global_sdr(const Signal& reference, const Signal& estimate);

}  // namespace qpcp
