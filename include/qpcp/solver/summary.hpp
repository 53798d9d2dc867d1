#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace qpcp {

enum class Termination {
  /// The primal residual fell below the tolerance, and the duality gap to `PcpOptions::gap` if that
  /// was set. Without it, see `PcpSummary::duality_gap` for how near the optimum this is.
  converged,
  iteration_limit,  ///< The parts are those of the last round.
  cancelled,        ///< The callback asked to stop; the parts are those of the last round.
};

constexpr std::string_view to_string(Termination termination) {
  switch (termination) {
    case Termination::converged:
      return "converged";
    case Termination::iteration_limit:
      return "iteration_limit";
    case Termination::cancelled:
      return "cancelled";
  }
  return {};
}

/// The state after one round.
struct IterationSummary {
  int iteration = 0;           ///< Counted from 1.
  std::size_t rank = 0;        ///< Of A, over the matrix's own field.
  double sparsity = 0;         ///< The share of E's entries that are not zero.
  double objective = 0;        ///< ‖A‖_* + λ‖E‖₁, and the noise's term if there is one.
  double primal_residual = 0;  ///< ‖X − A − E‖_F / ‖X‖_F, or as `PcpOptions::tolerance` says.
  double dual_residual = 0;  ///< μ‖Δ‖_F / ‖Y‖_F, Δ being the step of the part updated second.
  double mu = 0;             ///< The penalty used in this round.
  /// The least gap proved before this round. The paper's loop proves one only at its end.
  double duality_gap = 1;
};

/// Wall-clock seconds by step, summed over the rounds.
struct SolverTimings {
  double gram = 0;       ///< Forming ZZ*.
  double reduce = 0;     ///< Householder reduction to a real tridiagonal.
  double eigen = 0;      ///< Eigenpairs of the tridiagonal, and carrying the vectors back.
  double rebuild = 0;    ///< Products that form the shrunk matrix.
  double svd = 0;        ///< Rounds on the full-SVD path.
  double entrywise = 0;  ///< Entry shrinkage, the dual update and the residuals.
  double partial{};      ///< Finding only the largest eigenpairs of ZZ*, without forming it.
  double certificate{};  ///< The bounds of the duality gap.
};

struct SolverStep {
  std::string_view name;
  double SolverTimings::*seconds;
};

inline constexpr std::array<SolverStep, 8> kSolverSteps{
    {{"gram", &SolverTimings::gram},
     {"reduce", &SolverTimings::reduce},
     {"eigen", &SolverTimings::eigen},
     {"rebuild", &SolverTimings::rebuild},
     {"entrywise", &SolverTimings::entrywise},
     {"svd", &SolverTimings::svd},
     {"partial", &SolverTimings::partial},
     {"certificate", &SolverTimings::certificate}}};

/// The largest of some entries that dwarf the rest of X, as fill values for missing data do.
struct HugeEntry {
  std::size_t row = 0;  ///< Counted from 0.
  std::size_t col = 0;
  double modulus = 0;
  /// Whether such entries went to E, so that the rest was solved to the tolerance. If they are too
  /// many, A takes them, and they swamp the rest; mark them in
  /// `PcpOptions::observed`.
  bool separated = false;
};

/// Signs that even the optimum may not be the split that was hoped for.
struct Diagnosis {
  /// `PcpOptions::noise` is not set, yet a few singular values stand clear of a floor of dense
  /// noise, which has swollen the rank and the support until they could fit any matrix.
  bool noisy = false;
  /// If the columns' means dwarf the variation around them, by how many times. The tolerance and
  /// the gap are then shares of the means alone.
  std::optional<double> mean_ratio;
  /// If the largest column's typical entry dwarfs those of a quarter of the columns, by how many
  /// times. One λ cannot suit both.
  std::optional<double> scale_ratio;
};

/// A gap past this leaves room for errors of several percent in A.
inline constexpr double kLargeGap = 1e-3;

/// One step of the search for k.
struct TriedK {
  double k;
  double error;  ///< The mean distance of A from the entries that were hidden from the solve.
};

/// How the parts were refitted.
struct Refit {
  int rounds = 0;
  double sparsity = 0;  ///< The share of the new E's entries that are not zero.
};

struct PcpSummary {
  Termination termination = Termination::converged;
  double lambda = 0;
  std::vector<IterationSummary> iterations{};  ///< Empty if X is zero.
  SolverTimings timings{};
  std::optional<HugeEntry> huge_entry{};
  /// A proved upper bound on (f − f*)/f, where f* is the optimum and f the objective at the A that
  /// is returned, with the best E for it: X − A, if there is no noise.
  double duality_gap = 1;
  double noise = 0;  ///< The σ of `PcpOptions::noise`.
  Diagnosis diagnosis{};
  double k = 0;  ///< The one that `lambda` stands for.
  /// The matrix is so thin that k = 1, which it was solved with, is likely to leave too much in E.
  bool too_thin = false;

  // Only `decompose` sets these.
  std::vector<TriedK> k_search{};  ///< In the order of k.
  bool noise_is_doubtful = false;  ///< The estimate of the noise did not settle.
  /// If set, all else here describes the solve before the refit.
  std::optional<Refit> refit{};
};

}  // namespace qpcp
