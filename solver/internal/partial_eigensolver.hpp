#pragma once

#include <random>
#include <vector>

#include "solver/internal/householder.hpp"
#include "solver/internal/product.hpp"

namespace qpcp::internal {

/// An estimate (θ, u) of an eigenpair of ZZ*. A true eigenvalue lies within `residual` of θ.
struct RitzPair {
  double value;     ///< θ
  double residual;  ///< ‖ZZ*u − θu‖
};

/// Which of the largest eigenpairs are sought, and how hard.
struct EigenGoal {
  double bound;   ///< All those above this, or the largest alone if it is infinite.
  double error;   ///< The residual allowed, as a share of the eigenvalue.
  double budget;  ///< In the operations of `pass_cost`.
};

/// The operations in a step that multiplies `block` vectors by ZZ* and then has `basis` in all, for
/// each real product of the field.
double pass_cost(Index rows, Index cols, Index block, Index basis);

/// Pairs past the wanted ones are followed too, to show that none is missed.
constexpr Index with_guards(Index wanted) {
  return wanted + std::max<Index>(6, wanted / 4);
}

/// No more pairs than this are sought, which bounds the basis at four times as many vectors.
inline constexpr Index kMaxPartialPairs = 640;

/// The largest eigenpairs of ZZ*, which is never formed, by block Davidson iteration: each pass
/// over Z extends an orthonormal basis by the residuals of the pairs that are still inaccurate.
/// Computes in the precision of `Work`.
template <typename Work>
class PartialEigensolver {
 public:
  /// Starts from the columns of `start`, which may be none. Returns whether it met the goal; if
  /// not, the pairs are its best estimates.
  template <typename Real>
  bool solve(View<Real> z, View<double> start, const EigenGoal& goal);

  /// In descending order: the wanted ones, then their guards.
  [[nodiscard]] const std::vector<RitzPair>& pairs() const { return pairs_; }
  [[nodiscard]] Index wanted() const { return wanted_; }
  [[nodiscard]] View<Work> vectors() const { return first_columns(basis_, pairs_.size()); }
  [[nodiscard]] View<Work> residuals() const { return first_columns(residuals_, pairs_.size()); }
  [[nodiscard]] double cost() const { return cost_; }
  Multiplier& multiplier() { return multiplier_; }

 private:
  /// What the basis gains in a step.
  struct Extension {
    /// ZZ* times the last step's seeds: a random vector says little until it is multiplied twice.
    View<Work> seed_images{};
    std::vector<Index> inaccurate{};  ///< The pairs whose residuals are added.
    Index seeds = 0;                  ///< New random vectors.

    [[nodiscard]] Index size() const { return seed_images.cols + inaccurate.size() + seeds; }
  };

  [[nodiscard]] View<Work> first_columns(const Planar<Work>& matrix, Index count) const {
    return matrix.view().block(0, 0, rows_, count);
  }

  void make_room(Index count);
  void add_noise(View<Work> vector);
  template <typename Real>
  void append(View<Real> vector, bool with_noise);
  void rotate_from(Index first);

  // The steps of `solve`.
  void start_from(View<double> vectors);
  void extend(const Extension& extension);
  template <typename Real>
  void multiply_new_vectors(View<Real> z);
  View<Work> keep_seed_images(Index count);
  void find_pairs(const EigenGoal& goal);
  [[nodiscard]] std::vector<Index> inaccurate_pairs(const EigenGoal& goal) const;
  [[nodiscard]] Index missing_seeds() const;
  void drop_worst_vectors();
  [[nodiscard]] bool can_afford(Index count, Index cols, double budget) const;

  Index rows_ = 0;
  Index parts_ = 1;
  Index size_ = 0;        ///< The basis vectors in use.
  Index multiplied_ = 0;  ///< Those of them whose images are known.
  Index seeds_ = 0;       ///< The independent vectors that the basis has grown from.
  Planar<Work> basis_;    ///< Q, padded with zero rows.
  Planar<Work> images_;   ///< ZZ*Q
  Planar<Work> residuals_;
  Planar<Work> rotation_;
  Planar<Work> seed_images_;
  Planar<Work> zero_;
  std::vector<double> values_;  ///< Of the basis vectors.
  std::vector<RitzPair> pairs_;
  Index wanted_ = 0;
  double cost_ = 0;
  Multiplier multiplier_;
  HouseholderReduction<double> reduction_;
  TridiagonalSolver tridiagonal_solver_;
  std::minstd_rand engine_;
};

/// Makes the last column a unit vector that is orthogonal to the others, which must be orthonormal.
/// False if nothing is left of it. The number of rows must be a multiple of `kPadding`.
template <typename Work>
bool orthonormalise_last(View<Work> basis);

}  // namespace qpcp::internal
