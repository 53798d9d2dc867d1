#pragma once

#include <armadillo>
#include <functional>
#include <limits>
#include <optional>

#include "qpcp/solver/summary.hpp"

namespace qpcp {

/// Which part each round updates first. The loop stops once it is feasible, short of the optimum,
/// so the order changes the answer.
enum class UpdateOrder { sparse_first, low_rank_first };

/// How singular values are found.
enum class Decomposition {
  /// Chosen round by round. While the rank is small, a partial decomposition that starts from the
  /// last round's vectors and checks its own error. Otherwise `gram`, or `svd` if the rounding
  /// error of that could reach the tolerance.
  automatic,
  /// Eigenpairs of the Gram matrix of the shorter side. Shrinking by τ is then accurate to about
  /// ε·σ₁²/τ, where ε is the machine epsilon.
  gram,
  /// LAPACK's QR and SVD in double precision: the reference, several times slower.
  svd,
};

/// The arithmetic. It also sets the error allowed in a partial decomposition, as a share of the
/// round's threshold: 1e-5, 1e-3 and 1e-2, in the order below.
enum class Precision {
  /// Double precision throughout.
  full,
  /// Iterates in double precision. A step runs in single precision only while its rounding error
  /// stays under a thousandth of the round's threshold, or under both a hundredth of it and the
  /// tolerance.
  mixed,
  /// Iterates in single precision, and so does every step whose error stays under a tenth of the
  /// threshold. Needs a tolerance of at least `kSinglePrecisionTolerance`.
  single,
};

inline constexpr double kSinglePrecisionTolerance = 1e-6;

enum class Progress { proceed, cancel };

/// The values from `low` up to, but not including, `high`.
struct Range {
  double low;
  bool includes_low;
  double high = std::numeric_limits<double>::infinity();

  [[nodiscard]] constexpr bool holds(double value) const {
    return (includes_low ? value >= low : value > low) && value < high;
  }
};

inline constexpr Range kPositiveRange{0, false};
inline constexpr Range kRhoRange{1, true};
inline constexpr Range kToleranceRange{0, true, 1};
inline constexpr Range kIterationsRange{1, true};
inline constexpr Range kWeightRange{0, true};
inline constexpr Range kGapRange{0, false, 1};
inline constexpr Range kNoiseRange{0, true};

/// The defaults are the paper's: its inexact augmented Lagrangian method, which stops once X = A +
/// E. Set `gap`, or start from `profile_options(Profile::optimal)`, to reach the optimum.
struct PcpOptions {
  /// Sets λ = k/√(p·max(m, n)), where p is the share of entries that are observed. Positive.
  double k = 1.0;
  /// λ itself, overriding `k`. Positive.
  std::optional<double> lambda;
  /// Sets the first penalty μ₀ = mu0_scale/‖X‖₂. Positive.
  double mu0_scale = 1.25;
  /// μ₀ itself, overriding `mu0_scale`. Positive.
  std::optional<double> mu0;
  /// μ's growth each round, at least 1. Slower growth ends nearer the optimum, after more rounds.
  /// With entries missing, μ grows more slowly: by ρ to the power max(p³, p/4).
  double rho = 1.5;
  /// Stop when ‖X − A − E‖_F < tolerance·‖X‖_F. In [0, 1). If E holds so much that ‖X‖_F is over
  /// 32 times ‖X − E‖_F, the latter takes its place, so that huge entries cannot hide the rest.
  double tolerance = 1e-7;
  /// At least 1.
  int max_iterations = 1000;
  UpdateOrder order = UpdateOrder::sparse_first;
  Decomposition decomposition = Decomposition::automatic;
  Precision precision = Precision::full;
  /// On convergence, adds to E the steps still to come, taking them to shrink geometrically with
  /// the threshold, and sets A = X − E. This removes most of the bias of a loose tolerance, but
  /// A is then only nearly of the reported rank.
  bool extrapolate = false;
  /// Called on the calling thread after each round.
  std::function<Progress(const IterationSummary&)> callback;
  /// Empty, or a finite weight w ≥ 0 for each entry of X, which makes the penalty λ·Σ w|e|. The
  /// lower an entry's weight, the more readily it goes to E.
  arma::mat weights{};
  /// Empty, or a flag for each entry of X, zero where the entry is missing. X may hold anything
  /// there, even NaN; A fills the gap, and E is zero.
  arma::uchar_mat observed{};
  /// If set, the solve also goes on until `PcpSummary::duality_gap` is at most this. In (0, 1).
  /// The penalty then sweeps up and down: `mu0` and `rho` shape only its first rise, `order` is
  /// not used, and neither `extrapolate` nor single precision is allowed.
  std::optional<double> gap{};
  /// For stable PCP, which needs `gap`: the standard deviation σ of dense noise in each real number
  /// of X. The objective gains ‖X − A − E‖²_F/(2ν) in the place of the constraint, where
  /// ν = 1.5·σ·√(p·d)·(√m + √n). d counts the parts that are not 0 throughout: 3 for colours.
  double noise = 0;
};

/// Named trade-offs between fidelity and speed.
enum class Profile {
  exact,    ///< The paper's tolerance in mixed precision.
  fast,     ///< A loose tolerance with extrapolation, in single precision.
  optimal,  ///< Not the paper's loop: on to a proved duality gap of 1e-5, in up to 5000 rounds.
};

/// The default options with the profile's changes.
PcpOptions profile_options(Profile profile);

/// Mixed precision saves time that only a large matrix makes worth the last digits.
constexpr Precision precision_for(std::size_t entries) {
  return entries > 100'000 ? Precision::mixed : Precision::full;
}

/// Throws std::invalid_argument naming the first field that is out of range, its value and the
/// rule.
void validate(const PcpOptions& options);

}  // namespace qpcp
