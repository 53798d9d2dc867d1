#pragma once

#include "datasets/matrices/problem.hpp"
#include "qpcp/io/json.hpp"
#include "runner/config/options.hpp"

// What `decompose` says of a solve.

namespace qpcp::cli {

/// For summary.json.
Json summary_with_choices(const PcpSummary& summary);

/// Says what was found for the options that were `auto`.
void report_choices(const SolveRequest& request, const PcpSummary& summary);

/// Prints how a solve ended, after any reasons to doubt its parts. Returns whether it did what the
/// options asked for.
bool report_solve(const Problem& problem, const PcpSummary& summary, const PcpOptions& options);

}  // namespace qpcp::cli
