#pragma once

#include <vector>

#include "qpcp/audio/signal.hpp"

namespace qpcp {

/// What is done to gains before scoring. It matters to the image criteria, which depend on gain.
enum class Level {
  /// As the authors' code: each estimate goes through a 16-bit file at full scale; then estimates
  /// and references are each divided by the norm of their own mono sum.
  normalised,
  untouched,
};

/// Divides by the peak plus 1e-4 and rounds to 16 bits.
Signal as_saved(Signal estimate);

/// Divides all the sources by the norm of the channel mean of their sum, unless that is silent.
void scale_to_unit_mixture(std::vector<Signal>& sources);

}  // namespace qpcp
