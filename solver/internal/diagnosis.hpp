#pragma once

#include "qpcp/solver/summary.hpp"
#include "solver/internal/entries.hpp"

namespace qpcp::internal {

/// The two ratios of a `Diagnosis`, from a sample of X's rows.
Diagnosis diagnose_columns(const Entries<const double>& x);

/// `Diagnosis::noisy`, for a solve of a matrix with this many observed entries.
bool suggests_noise(const PcpSummary& summary, Index rows, Index cols, Index observed);

}  // namespace qpcp::internal
