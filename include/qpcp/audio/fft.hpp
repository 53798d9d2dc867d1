#pragma once

#include <complex>
#include <cstddef>
#include <span>

#include "qpcp/compute/buffer.hpp"

struct fftw_plan_s;

namespace qpcp {

/// FFTW's real transform of one size, with its own arrays. Use one object in each thread.
/// Plans are estimated and never timed, so results repeat to the last bit.
class RealFft {
 public:
  explicit RealFft(std::size_t size);

  [[nodiscard]] std::span<double> samples() const { return samples_; }

  /// The size/2 + 1 bins of non-negative frequency.
  [[nodiscard]] std::span<std::complex<double>> bins() const { return bins_; }

  /// Copies `signal` to the start of `samples()`, fills the rest with zeros, and transforms.
  void forward(std::span<const double> signal);

  /// From `samples()` to `bins()`.
  void forward();

  /// From `bins()`, which it overwrites, to `samples()` times the size.
  void inverse();

 private:
  Buffer sample_memory_;
  Buffer bin_memory_;
  std::span<double> samples_;
  std::span<std::complex<double>> bins_;
  fftw_plan_s* forward_plan_;
  fftw_plan_s* inverse_plan_;
};

}  // namespace qpcp
