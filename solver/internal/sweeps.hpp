#pragma once

#include "qpcp/solver/options.hpp"
#include "solver/internal/packed_problem.hpp"

namespace qpcp::internal {

/// The loop behind `pcp` when `options.gap` is set. Options and summary are in the caller's scale.
Solution<double> sweep_to_optimum(PackedProblem<double> problem, const PcpOptions& options);

}  // namespace qpcp::internal
