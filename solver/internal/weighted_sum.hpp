#pragma once

#include <array>

#include "qpcp/compute/multiversion.hpp"
#include "qpcp/solver/internal/planar.hpp"

namespace qpcp::internal {

/// A real matrix as BLAS sees it.
template <typename Real>
struct Plane {
  Real* data;
  Index leading;

  [[nodiscard]] Plane from(Index row, Index col) const {
    return {data + col * leading + row, leading};
  }
};

template <typename Real>
Plane<Real> plane_of(View<Real> matrix, Index part) {
  return {matrix.column(0, part), matrix.parts * matrix.stride};
}

/// The entries of a plane to work on; if `lower`, only those with row ≥ column.
struct Extent {
  Index rows;
  Index cols;
  bool lower = false;
};

/// A sum of up to five weighted planes that share a leading dimension, evaluated in one pass.
template <typename Real>
class WeightedSum {
 public:
  void include(double weight, Plane<Real> plane) {
    if (weight != 0) {
      weights_[count_] = static_cast<Real>(weight);
      planes_[count_++] = plane;
    }
  }

  /// Writes the sum to `out`, or adds it if `accumulate`.
  template <typename Out>
  void store(Plane<Out> out, Extent extent, bool accumulate) const {
    switch (count_) {
      case 1:
        return store_terms<1>(*this, out, extent, accumulate);
      case 2:
        return store_terms<2>(*this, out, extent, accumulate);
      case 3:
        return store_terms<3>(*this, out, extent, accumulate);
      default:
        return store_terms<kMaxTerms>(*this, out, extent, accumulate);
    }
  }

 private:
  static constexpr Index kMaxTerms = 5;

  template <Index Terms>
  [[nodiscard]] QPCP_INLINE Real at(Index offset) const {
    Real total = weights_[0] * planes_[0].data[offset];
#pragma GCC unroll 5
    for (Index term = 1; term < Terms; ++term) {
      total += weights_[term] * planes_[term].data[offset];
    }
    return total;
  }

  /// Takes the sum by value, which tells the compiler that `out` cannot overlap the weights.
  template <Index Terms, typename Out>
  QPCP_MULTIVERSIONED static void store_terms(WeightedSum sum, Plane<Out> out, Extent extent,
                                              bool accumulate) {
    for (Index col = 0; col < extent.cols; ++col) {
      Out* target = out.from(0, col).data;
      const Index offset = col * sum.planes_[0].leading;
      const Index top = extent.lower ? col : 0;
      if (accumulate) {  // NOLINT(bugprone-branch-clone): it cannot see into OpenMP loops.
#pragma omp simd
        for (Index row = top; row < extent.rows; ++row) {
          target[row] += static_cast<Out>(sum.template at<Terms>(offset + row));
        }
      } else {
#pragma omp simd
        for (Index row = top; row < extent.rows; ++row) {
          target[row] = static_cast<Out>(sum.template at<Terms>(offset + row));
        }
      }
    }
  }

  std::array<Plane<Real>, kMaxTerms> planes_{};
  std::array<Real, kMaxTerms> weights_{};
  Index count_ = 0;
};

}  // namespace qpcp::internal
