#pragma once

#include "qpcp/audio/signal.hpp"

namespace qpcp {

/// The active speech level of ITU-T P.56: the mean power from 200 to 5500 Hz, over the time in
/// which the signal is active. It is computed as for the mixtures of Huang et al. (2012), which
/// docs/protocols.md describes. The rate must be at least 1000 Hz. Silence gives 0.
double active_level(const Samples& samples, int rate);

}  // namespace qpcp
