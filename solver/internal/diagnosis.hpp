#pragma once

#include "qpcp/solver/summary.hpp"
#include "solver/internal/entries.hpp"

namespace qpcp::internal {

/// The two ratios of a `Diagnosis`, from a sample of X's rows.
Diagnosis diagnose_columns(const Entries<const double>& x);

inline Index final_rank(const PcpSummary& summary) {
  return summary.iterations.empty() ? 0 : summary.iterations.back().rank;
}

/// Whether the parts have nearly as many degrees of freedom as there are observed entries.
bool fits_anything(const PcpSummary& summary, Index rows, Index cols, Index observed);

/// Whether the matrix has few lines, and E has taken most of one of the short ones.
bool suffers_from_thinness(const PcpSummary& summary, const Entries<const double>& sparse);

}  // namespace qpcp::internal
