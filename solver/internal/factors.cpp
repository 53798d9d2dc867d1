#include "solver/internal/factors.hpp"

#include "qpcp/compute/multiversion.hpp"
#include "qpcp/compute/parallel.hpp"

namespace qpcp::internal {
namespace {

/// A factor as it lies in the operand: a weighted sum of two parts, of which the second may count
/// for nothing. Entry (i, j) of the stored matrix is at offset i + j·leading.
template <typename Real>
struct PartSum {
  PartSum(Operand<Real> operand, const RealProduct::Weights& all)
      : leading(operand.matrix.parts * operand.matrix.stride) {
    Index terms = 0;
    for (Index part = 0; part < operand.matrix.parts; ++part) {
      if (all[part] != 0) {
        weights[terms] =
            static_cast<Real>(all[part] * (operand.adjoint ? conjugate_sign(part) : 1));
        planes[terms++] = planes[1] = operand.matrix.column(0, part);
      }
    }
  }

  QPCP_INLINE Real operator[](Index offset) const {
    return weights[0] * planes[0][offset] + weights[1] * planes[1][offset];
  }

  std::array<const Real*, 2> planes{};
  std::array<Real, 2> weights{};
  Index leading;
};

/// Copies `rows` × `cols` entries to panels of `Height` rows, padded with zeros. Each panel has
/// room for `depth` columns.
template <Index Height, typename InputReal, typename Real>
QPCP_MULTIVERSIONED void copy_to_panels(PartSum<InputReal> sum, Index rows, Index cols, Real* out,
                                        Index depth) {
  constexpr Index kAhead = 8;  // Columns are too far apart for the processor to foresee.
  const Index whole = round_down(rows, Height);
  for (Index col = 0; col < cols; ++col) {
    const Index offset = col * sum.leading;
    const Index later = std::min(col + kAhead, cols - 1) * sum.leading;
    for (Index top = 0; top < whole; top += Height) {
      __builtin_prefetch(sum.planes[0] + later + top);
      __builtin_prefetch(sum.planes[1] + later + top);
      Real* line = out + top * depth + col * Height;
#pragma omp simd
      for (Index i = 0; i < Height; ++i) {
        line[i] = static_cast<Real>(sum[offset + top + i]);
      }
    }
    for (Index i = 0; whole < rows && i < Height; ++i) {
      out[whole * depth + col * Height + i] =
          whole + i < rows ? static_cast<Real>(sum[offset + whole + i]) : 0;
    }
  }
}

/// The same for the transpose of the stored matrix; `rows` and `cols` are the transpose's.
template <Index Height, typename InputReal, typename Real>
void transpose_to_panels(PartSum<InputReal> sum, Index rows, Index cols, Real* out) {
  for (Index row = 0; row < round_up(rows, Height); ++row) {
    Real* target = out + round_down(row, Height) * cols + row % Height;
    for (Index col = 0; col < cols; ++col) {
      target[col * Height] = row < rows ? static_cast<Real>(sum[row * sum.leading + col]) : 0;
    }
  }
}

template <typename InputReal, typename Real>
QPCP_MULTIVERSIONED void copy_to_columns(PartSum<InputReal> sum, Index rows, Index cols, Real* out,
                                         Index stride) {
  for (Index col = 0; col < cols; ++col) {
#pragma omp simd
    for (Index row = 0; row < rows; ++row) {
      out[col * stride + row] = static_cast<Real>(sum[col * sum.leading + row]);
    }
  }
}

}  // namespace

template <typename Real>
template <typename InputReal>
void LeftFactors<Real>::form(Operand<InputReal> a, bool parallel) {
  const auto algorithm = bilinear_algorithm(a.matrix.parts);
  rows_ = a.rows();
  depth_ = a.cols();
  products_ = algorithm.size();
  data_ = buffer_.reserve<Real>(round_up(rows_, kPanelRows<Real>) * products_ * depth_);
  const auto form_block = [&](Index block) {
    const Index top = block * kBlockRows;
    const Index height = std::min(kBlockRows, rows_ - top);
    for (Index first = 0; first < depth_; first += kChunkDepth) {
      const Index width = std::min(kChunkDepth, depth_ - first);
      const Operand<InputReal> piece{a.adjoint ? a.matrix.block(first, top, width, height)
                                               : a.matrix.block(top, first, height, width),
                                     a.adjoint};
      for (Index product = 0; product < products_; ++product) {
        const PartSum sum(piece, algorithm[product].left);
        Real* out = chunk(block, product, first);
        if (a.adjoint) {
          transpose_to_panels<kPanelRows<Real>>(sum, height, width, out);
        } else {
          copy_to_panels<kPanelRows<Real>>(sum, height, width, out, width);
        }
      }
    }
  };
  const Index blocks = blocks_of(rows_, kBlockRows);
  if (parallel) {
    return parallel_for(blocks, form_block);
  }
  for (Index block = 0; block < blocks; ++block) {
    form_block(block);
  }
}

template <typename Real>
template <typename InputReal>
void RightFactors<Real>::form(Operand<InputReal> b, bool copy) {
  if constexpr (std::is_same_v<Real, InputReal>) {
    if (!copy && !b.adjoint && b.matrix.parts == 1) {
      groups_ = {b.matrix.data, 1, b.matrix.stride, kGroupColumns * b.matrix.stride};
      return;
    }
  }
  const auto algorithm = bilinear_algorithm(b.matrix.parts);
  const Index stride = b.adjoint ? b.rows() : round_up(b.rows(), kPadding);
  product_step_ = stride * round_up(b.cols(), kGroupColumns);
  Real* data = buffer_.reserve<Real>(algorithm.size() * product_step_);
  groups_ = {data, b.adjoint ? kGroupColumns : 1, b.adjoint ? 1 : stride, kGroupColumns * stride};
  // A few stored columns at a time, so that they are still in cache for each further product.
  constexpr Index kPiece = 8;
  const Index piece = b.adjoint ? kPiece * kPiece : kPiece;
  for (Index col = 0; col < b.matrix.cols; col += piece) {
    const Operand<InputReal> stored{b.matrix.columns(col, std::min(piece, b.matrix.cols - col)),
                                    b.adjoint};
    for (Index product = 0; product < algorithm.size(); ++product) {
      const PartSum sum(stored, algorithm[product].right);
      Real* out = data + product * product_step_;
      if (b.adjoint) {
        copy_to_panels<kGroupColumns>(sum, stored.matrix.rows, stored.matrix.cols,
                                      out + col * kGroupColumns, stride);
      } else {
        copy_to_columns(sum, stored.matrix.rows, stored.matrix.cols, out + col * stride, stride);
      }
    }
  }
}

template void LeftFactors<float>::form(Operand<float>, bool);
template void LeftFactors<float>::form(Operand<double>, bool);
template void LeftFactors<double>::form(Operand<float>, bool);
template void LeftFactors<double>::form(Operand<double>, bool);
template void RightFactors<float>::form(Operand<float>, bool);
template void RightFactors<float>::form(Operand<double>, bool);
template void RightFactors<double>::form(Operand<float>, bool);
template void RightFactors<double>::form(Operand<double>, bool);

}  // namespace qpcp::internal
