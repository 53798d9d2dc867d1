#include "solver/internal/folding.hpp"

#include "solver/internal/entrywise.hpp"
#include "solver/internal/matrix_vector.hpp"
#include "solver/internal/shrinkage.hpp"

namespace qpcp::internal {
namespace {

/// Calls `visit(first)` in parallel with the first column of each block.
template <typename Visit>
void for_each_block(Index cols, Index side, const Visit& visit) {
  constexpr Index kBlocksPerTask = 16;
  const Index step = kBlocksPerTask * side;
  parallel_for(blocks_of(cols, step), [&](Index task) {
    for (Index first = task * step; first < std::min(cols, (task + 1) * step); first += side) {
      visit(first);
    }
  });
}

/// Modified Gram–Schmidt. Its Q may be far from orthogonal, but its R is as accurate as
/// Householder's (Björck and Paige, 1992), and QR is the block to within rounding. That is enough.
template <typename Real>
void factor_block(View<Real> block, View<Real> triangle) {
  std::array<Number<Real>, kPadding> products{};
  for (Index col = 0; col < block.cols; ++col) {
    const View<Real> q = block.columns(col, 1);
    const double norm = std::sqrt(column_dot(q, q, 0));
    const double scale = norm > 0 ? 1 / norm : 0;
    std::transform(q.data, q.data + q.parts * q.stride, q.data,
                   [scale](Real value) { return static_cast<Real>(scale * value); });
    triangle(col, col) = static_cast<Real>(norm);

    const View<Real> later = block.columns(col + 1, block.cols - col - 1);
    adjoint_product<Real>(later, q, products);
    for (Index i = 0; i < later.cols; ++i) {
      for (Index part = 0; part < block.parts; ++part) {
        triangle(col + 1 + i, col, part) = products[i][part];
        products[i][part] *= static_cast<Real>(conjugate_sign(part));
      }
      subtract_product(q, std::span(products).subspan(i, 1), later.columns(i, 1));
    }
  }
}

template <typename Real>
void restore_block(View<Real> block, View<Real> triangle) {
  thread_local Planar<Real> storage;
  const View<Real> q = storage.resize(block.rows, block.cols, block.parts);
  copy(block, q);
  std::fill_n(block.data, block.cols * block.parts * block.stride, Real{0});
  std::array<Number<Real>, kPadding> weights{};
  for (Index col = 0; col < block.cols; ++col) {
    for (Index i = 0; i < block.cols; ++i) {
      for (Index part = 0; part < block.parts; ++part) {
        weights[i][part] = static_cast<Real>(-conjugate_sign(part)) * triangle(col, i, part);
      }
    }
    subtract_product<Real>(q, weights, block.columns(col, 1));
  }
}

}  // namespace

template <typename Real>
View<Real> factor_blocks(View<Real> folded, Fold fold, Planar<Real>& storage) {
  const View<Real> triangles = storage.zeros(fold.side, folded.cols, folded.parts);
  for_each_block(folded.cols, fold.side, [&](Index first) {
    factor_block(folded.columns(first, fold.side), triangles.columns(first, fold.side));
  });
  return triangles;
}

template <typename Real>
void restore_blocks(View<Real> folded, View<Real> triangles) {
  for_each_block(folded.cols, triangles.rows, [&](Index first) {
    restore_block(folded.columns(first, triangles.rows), triangles.columns(first, triangles.rows));
  });
}

template <typename Real>
double folding_error(Fold fold) {
  return static_cast<double>(fold.side) * product_error(fold.side, kFoldRows) * kEpsilon<Real>;
}

template View<float> factor_blocks(View<float>, Fold, Planar<float>&);
template View<double> factor_blocks(View<double>, Fold, Planar<double>&);
template void restore_blocks(View<float>, View<float>);
template void restore_blocks(View<double>, View<double>);
template double folding_error<float>(Fold);
template double folding_error<double>(Fold);

}  // namespace qpcp::internal
