#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "qpcp/solver/options.hpp"

namespace qpcp {

/// Receives the share of some work that is done, from 0 to 1.
using ProgressSink = std::function<void(double)>;

/// Estimates the share of a solve's time that has passed. In the paper's loop the residual falls
/// ever faster, so that its logarithm is roughly quadratic in time. On the way to a duality gap,
/// this is only the share of the gap's digits that are gained.
inline double solve_progress(const IterationSummary& round, const PcpOptions& options) {
  if (options.gap) {
    return std::log(std::max(round.duality_gap, *options.gap)) / std::log(*options.gap);
  }
  const double digits =
      std::log(std::max(round.primal_residual, options.tolerance)) / std::log(options.tolerance);
  return std::max(digits > 0 ? std::sqrt(digits) : 0,
                  static_cast<double>(round.iteration) / options.max_iterations);
}

/// A sink for the part of the work that lies between two shares of the whole.
inline ProgressSink part_of(ProgressSink whole, double from, double to) {
  return [whole = std::move(whole), from, to](double share) { whole(from + share * (to - from)); };
}

/// The options with a callback that reports each round to the sink.
inline PcpOptions with_progress(PcpOptions options, ProgressSink progress) {
  PcpOptions limits;
  limits.tolerance = options.tolerance;
  limits.gap = options.gap;
  limits.max_iterations = options.max_iterations;
  options.callback = [progress = std::move(progress), limits](const IterationSummary& round) {
    progress(solve_progress(round, limits));
    return Progress::proceed;
  };
  return options;
}

}  // namespace qpcp
