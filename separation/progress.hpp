#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "qpcp/solver/options.hpp"

namespace qpcp {

/// Receives the share of some work that is done, from 0 to 1.
using ProgressSink = std::function<void(double)>;

/// Estimates the share of a solve's time that has passed. The residual falls ever faster, so that
/// its logarithm is roughly quadratic in time.
inline double solve_progress(const IterationSummary& round, const PcpOptions& options) {
  const double digits =
      std::log(std::max(round.primal_residual, options.tolerance)) / std::log(options.tolerance);
  return std::max(digits > 0 ? std::sqrt(digits) : 0,
                  static_cast<double>(round.iteration) / options.max_iterations);
}

}  // namespace qpcp
