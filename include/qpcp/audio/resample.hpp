#pragma once

#include "qpcp/audio/signal.hpp"

namespace qpcp {

enum class Resampling {
  /// Every nth sample from the first, with no filter. Band-limited where no whole n gives the rate.
  decimate,
  /// libsoxr's high-quality linear-phase filter, without delay.
  band_limited,
};

Signal resample(Signal signal, int rate, Resampling method = Resampling::band_limited);

/// One channel from one rate to another, band-limited.
Samples resample(const Samples& samples, int from, int to);

}  // namespace qpcp
