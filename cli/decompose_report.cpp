#include "cli/decompose_report.hpp"

#include <fmt/format.h>
#include <iostream>

#include "cli/console.hpp"

namespace qpcp::cli {
namespace {

void report_huge_entry(const Problem& problem, const HugeEntry& huge) {
  const std::string entry = fmt::format("{} has the modulus {:.7g}, which dwarfs the rest",
                                        problem.locate(huge.row, huge.col), huge.modulus);
  constexpr const char* kAdvice = "If that value marks a gap, pass it to --missing.";
  say(huge.separated ? fmt::format("note: {}; it went to the sparse part. {}", entry, kAdvice)
                     : fmt::format("warning: {}. Such entries fill the low-rank part, and the "
                                   "others are lost in the tolerance. {}",
                                   entry, kAdvice));
}

void report_diagnosis(const Diagnosis& diagnosis) {
  if (diagnosis.mean_ratio) {
    say(fmt::format(
        "warning: a large mean dominates: the columns' means are about {:.1g} times the "
        "variation around them, which the tolerance and the duality gap then hardly see. "
        "Subtract the means first.",
        *diagnosis.mean_ratio));
  }
  if (diagnosis.scale_ratio) {
    say(fmt::format(
        "note: the columns' scales differ by {:.0f} times or more, so the largest decide the "
        "split. If their units differ, scale them alike first.",
        *diagnosis.scale_ratio));
  }
  if (diagnosis.noisy) {
    say("note: the rank and the sparse share are so high that they could fit any matrix, which "
        "suggests dense noise. --noise auto leaves it out of both parts.");
  }
}

void report_shortfall(const PcpSummary& summary, const PcpOptions& options) {
  if (summary.termination == Termination::iteration_limit && options.gap) {
    say(fmt::format(
        "warning: did not reach a duality gap of {:g} with a residual under {:g} in {} rounds; "
        "raise --max-iterations, or --gap.",
        *options.gap, options.tolerance, options.max_iterations));
  } else if (!options.gap && summary.duality_gap > kLargeGap) {
    say(fmt::format(
        "warning: the paper's loop stopped with a duality gap of {:.2g}, so the parts may be "
        "far from the optimum. --profile optimal reaches it.",
        summary.duality_gap));
  }
}

}  // namespace

bool report_solve(const Problem& problem, const PcpSummary& summary, const PcpOptions& options) {
  if (summary.huge_entry) {
    report_huge_entry(problem, *summary.huge_entry);
  }
  report_diagnosis(summary.diagnosis);
  report_shortfall(summary, options);
  const bool sound = !summary.huge_entry || summary.huge_entry->separated;
  const IterationSummary last =
      summary.iterations.empty() ? IterationSummary{} : summary.iterations.back();
  std::cout << fmt::format(
      "{} after {} rounds: rank {}, {:.2f}% of entries sparse, residual {:.2g}, duality gap "
      "{:.2g}\n",
      sound ? to_string(summary.termination) : "unreliable", last.iteration, last.rank,
      100 * last.sparsity, last.primal_residual, summary.duality_gap);
  return sound && summary.termination == Termination::converged;
}

}  // namespace qpcp::cli
