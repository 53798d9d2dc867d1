#include "runner/methods/trace.hpp"

#include <algorithm>

#include "runner/methods/solve_doubts.hpp"

namespace qpcp {
namespace {

void add_solve(Trace& trace, const PcpSummary& summary, const PcpOptions& options) {
  for (const auto& [name, member] : kSolverSteps) {
    trace.seconds[std::string(name)] += summary.timings.*member;
  }
  // The other doubts are about the optimum of a user's own matrix, which the paper does not seek.
  for (const SolveDoubt& doubt : doubts_about(summary, options, Caller::config)) {
    if (doubt.cause == SolveDoubt::Cause::limit) {
      trace.warnings.push_back(doubt.text);
    }
  }
  // Of several solves, the longest is kept, with the largest gap.
  const double gap = std::max(summary.duality_gap, trace.solver ? trace.solver->duality_gap : 0);
  if (!trace.solver || summary.iterations.size() > trace.solver->iterations.size()) {
    trace.solver = summary;
  }
  trace.solver->duality_gap = gap;
}

}  // namespace

void add_to_trace(Trace& trace, const PipelineReport& report, const PcpOptions& options) {
  if (report.opposite_polarity) {
    trace.warnings.emplace_back(
        "the two channels have opposite polarity, so the voice was sought in their difference");
  }
  trace.seconds["stft"] = report.analysis_seconds;
  trace.seconds["solve"] = report.solve_seconds;
  trace.seconds["render"] = report.other_seconds;
  trace.pitch = report.pitch;
  for (const PcpSummary& summary : report.solves) {
    add_solve(trace, summary, options);
  }
}

}  // namespace qpcp
