#pragma once

#include <array>

#include "solver/internal/bilinear.hpp"
#include "solver/internal/tile_kernel.hpp"

// The real factors of a bilinear algorithm are sums of an operand's parts. They are formed once,
// straight into the order in which the kernel reads them.

namespace qpcp::internal {

template <typename Real>
struct Operand {
  View<Real> matrix;
  bool adjoint = false;

  [[nodiscard]] Index rows() const { return adjoint ? matrix.cols : matrix.rows; }
  [[nodiscard]] Index cols() const { return adjoint ? matrix.rows : matrix.cols; }

  [[nodiscard]] Operand columns(Index first, Index count) const {
    return {adjoint ? matrix.block(first, 0, count, matrix.cols) : matrix.columns(first, count),
            adjoint};
  }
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

/// A tile takes one block of the left factor's rows, and one chunk of the dimension summed over.
inline constexpr Index kBlockPanels = 4;
inline constexpr Index kChunkDepth = 256;

/// The factors of a left operand, by block, then real product, then chunk, then panel.
template <typename Real>
class LeftFactors {
 public:
  static constexpr Index kBlockRows = kBlockPanels * kPanelRows<Real>;

  /// Works in parallel if asked to.
  template <typename InputReal>
  void form(Operand<InputReal> a, bool parallel);

  [[nodiscard]] Index panels(Index block) const {
    return blocks_of(std::min(kBlockRows, rows_ - block * kBlockRows), kPanelRows<Real>);
  }

  /// The panels of the chunk that starts at column `first`.
  [[nodiscard]] Real* chunk(Index block, Index product, Index first) const {
    return data_ + block * kBlockRows * products_ * depth_ +
           (product * depth_ + first) * panels(block) * kPanelRows<Real>;
  }

 private:
  Buffer buffer_;
  Real* data_ = nullptr;
  Index rows_ = 0;
  Index depth_ = 0;
  Index products_ = 0;
};

/// The factors of a few columns of a right operand.
template <typename Real>
class RightFactors {
 public:
  /// Unless `copy` is set, a factor may be the operand itself.
  template <typename InputReal>
  void form(Operand<InputReal> b, bool copy);

  /// From row `first` on.
  [[nodiscard]] Groups<Real> chunk(Index product, Index first) const {
    Groups<Real> groups = groups_;
    groups.data += product * product_step_ + first * groups.depth_step;
    return groups;
  }

 private:
  Buffer buffer_;
  Groups<Real> groups_{};
  Index product_step_ = 0;
};

}  // namespace qpcp::internal
