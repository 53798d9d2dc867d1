#pragma once

#include <fmt/format.h>
#include <functional>
#include <numeric>
#include <stdexcept>

#include "qpcp/audio/signal.hpp"

namespace qpcp {

inline void require_same_shape(const Signal& signal, const Signal& model) {
  if (signal.frames() != model.frames() || signal.channels.size() != model.channels.size()) {
    throw std::invalid_argument(fmt::format(
        "cannot score {} channels of {} samples with {} channels of {}", signal.channels.size(),
        signal.frames(), model.channels.size(), model.frames()));
  }
}

/// ‖a − gain·b‖², for signals of one shape.
inline double squared_distance(const Signal& a, const Signal& b, double gain = 1) {
  double sum = 0;
  for (std::size_t channel = 0; channel < a.channels.size(); ++channel) {
    sum += std::transform_reduce(
        a.channels[channel].begin(), a.channels[channel].end(), b.channels[channel].begin(), 0.0,
        std::plus<>(), [gain](double x, double y) { return (x - gain * y) * (x - gain * y); });
  }
  return sum;
}

}  // namespace qpcp
