#pragma once

#include "datasets/matrices/problem.hpp"
#include "qpcp/solver/options.hpp"

namespace qpcp::cli {

/// Prints how a solve ended, after any reasons to doubt its parts. Returns whether it did what the
/// options asked for.
bool report_solve(const Problem& problem, const PcpSummary& summary, const PcpOptions& options);

}  // namespace qpcp::cli
