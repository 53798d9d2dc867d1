#include "runner/methods/solve_doubts.hpp"

namespace qpcp {
namespace {

using Cause = SolveDoubt::Cause;

SolveDoubt about_limit(const PcpSummary& summary, const PcpOptions& options, Caller caller) {
  std::string text = fmt::format(
      "the solver stopped at its limit, {} = {}, with a residual of {:.2g} and a duality gap of "
      "{:.2g}",
      spelled(caller, "max_iterations"), options.max_iterations,
      summary.iterations.back().primal_residual, summary.duality_gap);
  if (options.gap) {
    text += fmt::format(", and did not reach a duality gap of {:g} with a residual under {:g}",
                        *options.gap, options.tolerance);
  }
  return {Cause::limit, text};
}

SolveDoubt about_entry(const HugeEntry& huge, Caller caller, const EntryName& entry_name) {
  return {
      huge.separated ? Cause::outlier : Cause::unsolved,
      fmt::format(
          "{} has the modulus {:.7g}, which dwarfs the rest{}. If that value marks a gap, pass "
          "`{}`",
          entry_name ? entry_name(huge.row, huge.col)
                     : fmt::format("x[{}, {}]", huge.row, huge.col),
          huge.modulus,
          huge.separated
              ? "; it went to the sparse part"
              : ". Such entries fill the low-rank part, and the others are lost in the tolerance",
          spelled(caller, "missing"))};
}

}  // namespace

std::string about_one_series(std::size_t length, Caller caller) {
  return fmt::format(
      "is one series of {} values, which has no low-rank part to find. Fold it by its period, so "
      "that each column holds one period, as NumPy's x.reshape(-1, period).T does; pad the last "
      "one with NaN, and pass {}",
      length, spelled(caller, "missing", "nan"));
}

std::vector<SolveDoubt> doubts_about(const PcpSummary& summary, const PcpOptions& options,
                                     Caller caller, const EntryName& entry_name) {
  std::vector<SolveDoubt> doubts;
  if (summary.termination == Termination::iteration_limit) {
    doubts.push_back(about_limit(summary, options, caller));
  } else if (summary.termination == Termination::converged && !options.gap &&
             summary.duality_gap > kLargeGap) {
    doubts.push_back(
        {Cause::unsolved, fmt::format("the paper's loop stopped with a duality gap of {:.2g}, so "
                                      "the parts may be far from the optimum; {} reaches it",
                                      summary.duality_gap, spelled(caller, "profile", "optimal"))});
  }
  if (summary.huge_entry) {
    doubts.push_back(about_entry(*summary.huge_entry, caller, entry_name));
  }
  const auto& [noisy, mean_ratio, scale_ratio] = summary.diagnosis;
  if (mean_ratio) {
    doubts.push_back(
        {Cause::mean, fmt::format("a large mean dominates: the columns' means are about {:.1g} "
                                  "times the variation around them, which the tolerance and the "
                                  "duality gap then hardly see; subtract the means first",
                                  *mean_ratio)});
  }
  if (scale_ratio) {
    doubts.push_back(
        {Cause::data,
         fmt::format("the columns' scales differ by {:.0f} times or more, so the largest decide "
                     "the split; if their units differ, scale them alike first",
                     *scale_ratio)});
  }
  if (noisy) {
    doubts.push_back(
        {Cause::data,
         fmt::format("dense noise has swollen the rank and the sparse part; {} leaves it out of "
                     "both parts, best with {}",
                     spelled(caller, "noise", "auto"),
                     caller == Caller::python ? "refit=True" : "--refit")});
  }
  if (summary.too_thin) {
    doubts.push_back(
        {Cause::data,
         fmt::format("with so few rows or columns, k = 1 often puts much of the low-rank part into "
                     "the sparse one, which a larger k avoids; {} chooses it",
                     spelled(caller, "k", "auto"))});
  }
  if (summary.noise_is_doubtful) {
    doubts.push_back(
        {Cause::estimate,
         fmt::format("too few entries are observed and distinct to tell noise from signal, so the "
                     "estimate of {:.4g} may be far off; if you know it, give it as {}",
                     summary.noise, spelled(caller, "noise"))});
  }
  return doubts;
}

}  // namespace qpcp
