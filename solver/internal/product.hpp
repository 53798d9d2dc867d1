#pragma once

#include "qpcp/compute/buffer.hpp"
#include "qpcp/solver/internal/planar.hpp"

namespace qpcp::internal {

template <typename Real>
struct Operand {
  View<Real> matrix;
  bool adjoint = false;
};

template <typename Real>
Operand<Real> plain(View<Real> matrix) {
  return {matrix, false};
}

/// The conjugate transpose.
template <typename Real>
Operand<Real> adjoint(View<Real> matrix) {
  return {matrix, true};
}

enum class Update { assign, add, subtract };

/// `lower` computes and touches only the lower triangle of the result.
enum class Shape { full, lower };

/// Matrix products from as few real GEMMs as the field allows: 3 instead of 4 for complex
/// matrices, and 8 instead of 16 for quaternion ones (a complex adjoint would take 32).
class Multiplier {
 public:
  /// Updates C with AB, computed in A's precision. C may be the very matrix B, if that is plain.
  template <typename Real, typename RightReal, typename ResultReal>
  void multiply(Operand<Real> a, Operand<RightReal> b, View<ResultReal> c,
                Update update = Update::assign, Shape shape = Shape::full);

  /// Adds ZZ* to the lower triangle of G, computed in G's precision.
  template <typename InputReal, typename Real>
  void add_gram(View<InputReal> z, View<Real> g);

 private:
  Buffer left_;
  Buffer right_;
};

}  // namespace qpcp::internal
