#pragma once

#include <string>

#include "qpcp/audio/signal.hpp"

namespace qpcp {

/// A signal to look at and listen to, scaled to its own peak.
struct Preview {
  std::string png;  ///< The spectrogram from 0 Hz to `kPreviewTopHz`, over a range of 70 dB.
  std::string ogg;
};

inline constexpr int kPreviewTopHz = 5000;

Preview make_preview(Signal signal);

}  // namespace qpcp
