#pragma once

#include <cmath>
#include <cstddef>

namespace qpcp {

enum class Edges {
  /// Only frames that lie wholly in the signal. Synthesis uses a fixed multiple of the window (2/3
  /// at a quarter-window hop), so both ends fade and the tail past the last frame is zero.
  whole_frames,
  /// Half a window of zeros at the start and enough at the end. Reconstruction is exact.
  padded,
};

/// How an STFT cuts a signal: frame i starts at floor(i·hop), under a periodic Hann window that is
/// as long as the FFT.
struct Framing {
  std::size_t window = 1411;  ///< At least 2; may be odd.
  double hop = 352.75;        ///< From 1 to half the window.
  Edges edges = Edges::padded;

  [[nodiscard]] std::size_t bins() const { return window / 2 + 1; }

  /// The number of frames for a signal of this length.
  [[nodiscard]] std::size_t frames(std::size_t length) const {
    if (edges == Edges::padded) {
      return 1 + static_cast<std::size_t>(std::ceil(static_cast<double>(length) / hop));
    }
    return length < window
               ? 0
               : 1 + static_cast<std::size_t>(static_cast<double>(length - window) / hop);
  }
};

}  // namespace qpcp
