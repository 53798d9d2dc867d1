#pragma once

#include "qpcp/audio/contour.hpp"

namespace qpcp {

/// The percentage of the reference's pitched frames at which the estimate is within 50 cents. NaN
/// if there are none.
double raw_pitch_accuracy(const Contour& reference, const Contour& estimate);

}  // namespace qpcp
