#pragma once

#include <complex>
#include <cstddef>
#include <vector>

#include "qpcp/audio/signal.hpp"

namespace qpcp {

/// The length of BSS Eval's distortion filters.
inline constexpr std::size_t kFilterTaps = 512;

/// Correlates signals with fixed bases at the first `kFilterTaps` lags. Cross-spectra of short
/// blocks are summed before one inverse FFT, so the cost is linear in length and stays in cache.
class Correlator {
 public:
  /// The bases must have one length.
  explicit Correlator(const std::vector<const Samples*>& bases);

  /// Entry b·kFilterTaps + l is Σₜ base_b[t]·signal[t + l].
  [[nodiscard]] std::vector<double> correlate(const Samples& signal) const;

 private:
  std::vector<std::vector<std::complex<double>>> spectra_;  ///< By base, block after block.
};

}  // namespace qpcp
