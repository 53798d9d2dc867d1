#pragma once

#include <functional>
#include <string_view>

#include "qpcp/solver/pcp.hpp"

namespace qpcp {

/// What to do around a solve, in this order.
struct DecomposeSteps {
  /// Sets `PcpOptions::noise` by `estimate_noise`.
  bool estimate_noise = false;
  /// Sets `PcpOptions::k` to the one, from about 0.4 to 7, whose A best predicts a seeded tenth of
  /// the entries when they are hidden. The trials are coarse solves, of a sample if X is large.
  bool choose_k = false;
  /// With noise, PCP lowers each singular value. This undoes that: A becomes the least-squares fit,
  /// of the same rank, to the entries within about 3σ of it, and E holds the others. Without noise
  /// there is nothing to undo.
  bool refit = false;
  /// Called with what is being done, such as "choosing k", after each round of these steps. It may
  /// throw to stop them. `PcpOptions::callback` sees only the solve itself.
  std::function<void(std::string_view)> watch = [](std::string_view) {};
};

/// `pcp`, with the steps around it. `Matrix` is one of the three types that `pcp` takes.
template <typename Matrix>
PcpResult<Matrix> decompose(Matrix x, PcpOptions options, const DecomposeSteps& steps);

}  // namespace qpcp
