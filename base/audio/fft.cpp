#include "qpcp/audio/fft.hpp"

#include <fftw3.h>
#include <algorithm>
#include <map>
#include <memory>
#include <mutex>

namespace qpcp {
namespace {

struct FftPlans {
  using Plan = std::unique_ptr<fftw_plan_s, void (*)(fftw_plan)>;
  Plan forward{nullptr, fftw_destroy_plan};
  Plan inverse{nullptr, fftw_destroy_plan};
};

fftw_complex* as_fftw(std::span<std::complex<double>> bins) {
  return reinterpret_cast<fftw_complex*>(bins.data());
}

}  // namespace

RealFft::RealFft(std::size_t size)
    : samples_(sample_memory_.reserve<double>(size), size),
      bins_(bin_memory_.reserve<std::complex<double>>(size / 2 + 1), size / 2 + 1) {
  static std::mutex mutex;  // FFTW's planner is not thread-safe; running a plan is.
  static std::map<std::size_t, FftPlans> cache;
  const std::lock_guard lock(mutex);
  FftPlans& plans = cache[size];
  if (!plans.forward) {
    const int n = static_cast<int>(size);
    plans.forward.reset(fftw_plan_dft_r2c_1d(n, samples_.data(), as_fftw(bins_), FFTW_ESTIMATE));
    plans.inverse.reset(fftw_plan_dft_c2r_1d(n, as_fftw(bins_), samples_.data(), FFTW_ESTIMATE));
  }
  forward_plan_ = plans.forward.get();
  inverse_plan_ = plans.inverse.get();
}

void RealFft::forward(std::span<const double> signal) {
  std::fill(std::copy(signal.begin(), signal.end(), samples_.begin()), samples_.end(), 0.0);
  forward();
}

void RealFft::forward() {
  fftw_execute_dft_r2c(forward_plan_, samples_.data(), as_fftw(bins_));
}

void RealFft::inverse() {
  fftw_execute_dft_c2r(inverse_plan_, as_fftw(bins_), samples_.data());
}

}  // namespace qpcp
