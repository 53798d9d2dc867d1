#pragma once

#include "qpcp/audio/signal.hpp"

namespace qpcp {

struct FittedGain {
  double gain = 1;
  double error = 1;  ///< Its standard error.
};

/// The gain at which `whole` holds `part`, where the rest of it is unknown. Both have one shape.
///
/// Over a few seconds, a voice and its accompaniment correlate by chance, and least squares is then
/// off by a few percent. So this minimises the sum of the remainder's moduli in a spectrogram, in
/// which the bins where the part sounds alone decide.
FittedGain fit_gain(const Signal& whole, const Signal& part);

}  // namespace qpcp
