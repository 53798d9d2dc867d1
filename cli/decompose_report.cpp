#include "cli/decompose_report.hpp"

#include <fmt/format.h>
#include <iostream>

#include "cli/console.hpp"
#include "qpcp/io/text.hpp"
#include "runner/methods/solve_doubts.hpp"
#include "runner/store/record.hpp"

namespace qpcp::cli {

Json summary_with_choices(const PcpSummary& summary) {
  Json json = summary_json(summary);
  for (const auto& [k, error] : summary.k_search) {
    json["k_search"].push_back({{"k", k}, {"error", error}});
  }
  if (summary.refit) {
    json["refit"] = {{"rounds", summary.refit->rounds}, {"sparsity", summary.refit->sparsity}};
  }
  return json;
}

void report_choices(const SolveRequest& request, const PcpSummary& summary) {
  if (request.estimates_noise) {
    say(fmt::format("note: estimated the noise's standard deviation, as with --noise {:.4g}",
                    summary.noise));
  }
  if (request.chooses_k) {
    say(fmt::format(
        "note: of {} values, k = {} best predicted a hidden tenth of the entries, as with --k {}",
        summary.k_search.size(), summary.k, summary.k));
  }
  if (request.refits && !summary.refit) {
    say("note: without noise the low-rank part is not shrunk, so --refit changed nothing");
  }
}

bool report_solve(const Problem& problem, const PcpSummary& summary, const PcpOptions& options) {
  using Cause = SolveDoubt::Cause;
  const auto locate = [&](std::size_t row, std::size_t col) { return problem.locate(row, col); };
  for (const auto& [cause, text] : doubts_about(summary, options, Caller::command, locate)) {
    say((cause == Cause::data || cause == Cause::outlier ? "note: " : "warning: ") + text);
  }
  const bool sound = !summary.huge_entry || summary.huge_entry->separated;
  const IterationSummary last =
      summary.iterations.empty() ? IterationSummary{} : summary.iterations.back();
  std::cout << fmt::format(
      "{} after {} rounds: rank {}, {:.2f}% of the sparse part nonzero, residual {:.2g}, "
      "duality gap {:.2g}\n",
      sound ? to_string(summary.termination) : "unreliable", last.iteration, last.rank,
      100 * last.sparsity, last.primal_residual, summary.duality_gap);
  if (summary.refit) {
    std::cout << fmt::format(
        "refitted at that rank in {}: {:.2f}% of the sparse part nonzero; the duality gap is that "
        "of the solve before the refit\n",
        counted(summary.refit->rounds, "round"), 100 * summary.refit->sparsity);
  }
  return sound && summary.termination == Termination::converged;
}

}  // namespace qpcp::cli
