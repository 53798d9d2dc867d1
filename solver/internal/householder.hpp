#pragma once

#include <array>
#include <tuple>
#include <vector>

#include "solver/internal/hypercomplex.hpp"
#include "solver/internal/planar.hpp"
#include "solver/internal/product.hpp"
#include "solver/internal/tridiagonal.hpp"

namespace qpcp::internal {

/// A product of reflectors, as I − YV*.
template <typename Real>
class ReflectorBlock {
 public:
  /// From the columns v, whose rows are padded with zeros.
  template <typename InputReal>
  void form(View<InputReal> reflectors);

  void apply(View<Real> matrix, Multiplier& multiplier) const;

 private:
  Planar<Real> v_;
  Planar<Real> y_;
};

/// Blocked Householder reduction of a Hermitian matrix over ℝ, ℂ or ℍ: G = (QD)·T·(QD)*.
/// Q is a product of reflectors I − vv* with ‖v‖² = 2, and the diagonal D of unit numbers makes the
/// tridiagonal T real. For quaternions, T is half the size of the complex adjoint's.
template <typename Real>
class HouseholderReduction {
 public:
  /// Returns a zero matrix, whose lower triangle the caller fills with G.
  View<Real> start(Index size, Index parts);

  const Tridiagonal& reduce(Multiplier& multiplier);

  /// Both steps for G = ZZ*. `between` is called once G is formed.
  template <typename InputReal, typename Between = void (*)()>
  const Tridiagonal& reduce_gram(
      View<InputReal> z, Multiplier& multiplier, Between between = [] {}) {
    multiplier.add_gram(z, start(z.rows, z.parts));
    between();
    return reduce(multiplier);
  }

  /// Turns eigenvectors of T into those of G, computing in the precision of `out`.
  template <typename OutReal>
  void carry_back(View<double> vectors, View<OutReal> out, Multiplier& multiplier);

 private:
  template <typename OutReal>
  using Batch = std::array<ReflectorBlock<OutReal>, 4>;

  void extract_diagonal(Index first, Index last);
  void apply_panel_to_column(Index col, Index pending);
  void make_reflector(Index col);
  void extend_panel(Index col, Index pending);
  View<Real> trailing_product(Index col);

  Index size_ = 0;
  VectorWidth width_ = VectorWidth::portable;
  /// Strictly lower triangular and padded with zeros: reflectors, then what is left of G.
  Planar<Real> matrix_;
  /// Updates not yet applied: G stands for matrix_ − panel_·swapped_*. The panel's columns are
  /// v₀, w₀, v₁, w₁, …, and the swapped panel's are w₀, v₀, w₁, v₁, ….
  Planar<Real> panel_;
  Planar<Real> swapped_;
  Planar<Real> partial_products_;
  std::vector<Number<double>> phases_;  ///< D
  Tridiagonal tridiagonal_;
  std::tuple<Batch<float>, Batch<double>> batches_;
};

}  // namespace qpcp::internal
