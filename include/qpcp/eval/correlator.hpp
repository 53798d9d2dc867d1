#pragma once

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "qpcp/audio/signal.hpp"
#include "qpcp/compute/buffer.hpp"

namespace qpcp {

/// The length of BSS Eval's distortion filters.
inline constexpr std::size_t kFilterTaps = 512;

/// Correlates signals with fixed bases at the first `kFilterTaps` lags. Cross-spectra of short
/// blocks are summed before one inverse FFT, so the cost is linear in length and stays in cache.
class Correlator {
 public:
  /// The bases must have one length.
  explicit Correlator(const std::vector<const Samples*>& bases);

  /// Entry b·kFilterTaps + l is Σₜ base_b[t]·signal[t + l], for a signal of the bases' length.
  [[nodiscard]] std::vector<double> correlate(const Samples& signal) const;

  /// The same for each of several signals, which is quicker: the bases are read once for a few.
  [[nodiscard]] std::vector<std::vector<double>> correlate_each(
      const std::vector<const Samples*>& signals) const;

 private:
  /// Adds up the cross-spectra of these blocks, for signal after signal with each of the bases.
  [[nodiscard]] std::vector<std::complex<double>> cross_spectra(
      std::span<const Samples* const> signals, std::size_t first, std::size_t end) const;

  std::size_t bases_;
  std::size_t blocks_;
  Buffer memory_;
  std::complex<double>* spectra_;  ///< Block after block, each with the spectra of all the bases.
};

}  // namespace qpcp
