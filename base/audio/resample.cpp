#include "qpcp/audio/resample.hpp"

#include <soxr.h>
#include <cmath>
#include <stdexcept>
#include <string>

#include "qpcp/compute/parallel.hpp"

namespace qpcp {
namespace {

Samples every_nth(const Samples& samples, std::size_t step) {
  Samples kept = silence((samples.size() + step - 1) / step);
  for (std::size_t i = 0; i < kept.size(); ++i) {
    kept[i] = samples[i * step];
  }
  return kept;
}

}  // namespace

Samples resample(const Samples& samples, int from, int to) {
  if (from == to) {
    return samples;
  }
  Samples out =
      silence(static_cast<std::size_t>(std::ceil(static_cast<double>(samples.size()) * to / from)));
  const soxr_io_spec_t types = soxr_io_spec(SOXR_FLOAT64_I, SOXR_FLOAT64_I);
  const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ, 0);
  if (const soxr_error_t error =
          soxr_oneshot(from, to, 1, samples.data(), samples.size(), nullptr, out.data(), out.size(),
                       nullptr, &types, &quality, nullptr)) {
    throw std::runtime_error(std::string("cannot resample: ") + error);
  }
  return out;
}

Signal resample(Signal signal, int rate, Resampling method) {
  if (rate == signal.rate) {
    return signal;
  }
  const bool decimate = method == Resampling::decimate && signal.rate % rate == 0;
  parallel_for(signal.channels.size(), [&](std::size_t index) {
    Samples& channel = signal.channels[index];
    channel = decimate ? every_nth(channel, static_cast<std::size_t>(signal.rate / rate))
                       : resample(channel, signal.rate, rate);
  });
  signal.rate = rate;
  return signal;
}

}  // namespace qpcp
