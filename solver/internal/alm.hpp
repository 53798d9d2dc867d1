#pragma once

#include "qpcp/solver/options.hpp"
#include "solver/internal/packed_problem.hpp"

namespace qpcp::internal {

/// The paper's loop. Options and summary are in the caller's scale.
template <typename Real>
Solution<Real> inexact_alm(PackedProblem<Real> problem, const PcpOptions& options);

}  // namespace qpcp::internal
