#pragma once

#include <optional>
#include <vector>

#include "qpcp/audio/signal.hpp"
#include "qpcp/eval/scores.hpp"

// Figures that fit no filter, in dB, over all samples of all channels. They throw
// std::invalid_argument unless all the signals share their length and channel count.

namespace qpcp {

/// Scale-invariant SDR (Le Roux et al., 2019): ‖αs‖²/‖αs − ŝ‖² for the best gain α, which all
/// channels share. No mean is removed. Undefined if either signal is silent.
double si_sdr(const Signal& reference, const Signal& estimate);

/// The Music Demixing Challenge's SDR (Mitsufuji et al., 2022): (‖s‖² + ε)/(‖s − ŝ‖² + ε) with
/// ε = 10⁻⁷. A silent estimate scores 0 dB. Undefined if the reference is silent.
double global_sdr(const Signal& reference, const Signal& estimate);

/// Those two, SI-SIR and SI-SAR, for one estimate of each reference; or `only` those of one kind.
///
/// Le Roux et al. split the error ŝ − αs in two: interference, which is a weighted sum of the
/// references, and artifacts, which are the rest. SI-SIR and SI-SAR set ‖αs‖² against each. SI-SIR
/// is undefined unless another reference sounds.
std::vector<Scores> whole_track_scores(const std::vector<const Signal*>& references,
                                       const std::vector<const Signal*>& estimates,
                                       std::optional<MetricKind> only = {});

}  // namespace qpcp
