#include "qpcp/solver/internal/product.hpp"

#include <cblas.h>
#include <vector>

#include "qpcp/compute/parallel.hpp"
#include "qpcp/solver/internal/bilinear.hpp"
#include "qpcp/solver/internal/weighted_sum.hpp"

namespace qpcp::internal {
namespace {

/// Long operands are expanded this many columns at a time, which bounds the working memory.
constexpr Index kSlabColumns = 768;
/// The strips that cover a tile's diagonal: narrow ones waste less above it.
constexpr Index kStripColumns = 48;
constexpr Index kTileRows = 768;
constexpr Index kTileColumns = 256;
constexpr Index kMaxProducts = kQuaternionAlgorithm.size();

/// The size of equal pieces, at most `limit`, that cover `size`.
constexpr Index even_piece(Index size, Index limit) {
  return round_up(blocks_of(size, blocks_of(size, limit)), kPadding);
}

/// One side's real factors, one for each product of the bilinear algorithm.
template <typename Real>
struct Factors {
  std::array<Plane<Real>, kMaxProducts> planes{};
  bool transposed = false;
  Index rows = 0;  ///< As stored.
  Index cols = 0;
};

/// Forms an operand's factors in `buffer`. If `may_borrow`, a factor that is simply one part of the
/// operand is used where it lies.
template <typename Real, typename InputReal>
Factors<Real> expand(Operand<InputReal> operand, RealProduct::Weights RealProduct::*side,
                     Buffer& buffer, bool may_borrow) {
  constexpr Index kEntriesPerTask = Index{1} << 14;
  const View<InputReal> matrix = operand.matrix;
  const auto algorithm = bilinear_algorithm(matrix.parts);
  const Index leading = round_up(matrix.rows, kPadding);
  Real* room = buffer.reserve<Real>(algorithm.size() * leading * matrix.cols);

  const auto factor_from = [&](Index product, Index col) {
    WeightedSum<InputReal> sum;
    for (Index part = 0; part < matrix.parts; ++part) {
      sum.include((algorithm[product].*side)[part] * (operand.adjoint ? conjugate_sign(part) : 1),
                  plane_of(matrix, part).from(0, col));
    }
    return sum;
  };
  Factors<Real> factors{{}, operand.adjoint, matrix.rows, matrix.cols};
  std::array<bool, kMaxProducts> borrowed{};
  for (Index product = 0; product < algorithm.size(); ++product) {
    factors.planes[product] = {room + product * leading * matrix.cols, leading};
    if constexpr (std::is_same_v<Real, InputReal>) {
      if (const auto sum = factor_from(product, 0); may_borrow && sum.trivial()) {
        factors.planes[product] = sum.first();
        borrowed[product] = true;
      }
    }
  }
  const Index width = blocks_of(kEntriesPerTask, leading);
  parallel_for(blocks_of(matrix.cols, width), [&](Index task) {
    const Index col = task * width;
    const Extent extent{matrix.rows, std::min(width, matrix.cols - col)};
    for (Index product = 0; product < algorithm.size(); ++product) {
      if (!borrowed[product]) {
        factor_from(product, col).store(factors.planes[product].from(0, col), extent, false);
      }
    }
  });
  return factors;
}

struct Tile {
  Index row;
  Index col;
  Extent extent;
};

std::vector<Tile> tiles_of(Index rows, Index cols, Shape shape) {
  std::vector<Tile> tiles;
  const Index width = even_piece(cols, kTileColumns);
  const Index height = std::max(width, even_piece(rows, kTileRows));
  for (Index col = 0; col < cols; col += width) {
    for (Index row = shape == Shape::lower ? col : 0; row < rows; row += height) {
      tiles.push_back({row,
                       col,
                       {std::min(height, rows - row), std::min(width, cols - col),
                        shape == Shape::lower && row == col}});
    }
  }
  return tiles;
}

/// Writes one tile of one real product to `out`.
template <typename Real>
void real_product(const Factors<Real>& a, const Factors<Real>& b, Index product, const Tile& tile,
                  Plane<Real> out) {
  const auto gemm = [&](Index row, Index col, Index rows, Index cols) {
    const Plane<Real> left = a.transposed ? a.planes[product].from(0, tile.row + row)
                                          : a.planes[product].from(tile.row + row, 0);
    const Plane<Real> right = b.transposed ? b.planes[product].from(tile.col + col, 0)
                                           : b.planes[product].from(0, tile.col + col);
    const auto call = [&](auto blas) {
      blas(CblasColMajor, a.transposed ? CblasTrans : CblasNoTrans,
           b.transposed ? CblasTrans : CblasNoTrans, static_cast<int>(rows), static_cast<int>(cols),
           static_cast<int>(a.transposed ? a.rows : a.cols), 1, left.data,
           static_cast<int>(left.leading), right.data, static_cast<int>(right.leading), 0,
           out.from(row, col).data, static_cast<int>(out.leading));
    };
    if constexpr (std::is_same_v<Real, float>) {
      call(cblas_sgemm);
    } else {
      call(cblas_dgemm);
    }
  };
  const auto [rows, cols, lower] = tile.extent;
  const Index triangle = lower ? cols : 0;
  for (Index col = 0; col < triangle; col += kStripColumns) {
    gemm(col, col, triangle - col, std::min(kStripColumns, triangle - col));
  }
  if (rows > triangle) {
    gemm(triangle, 0, rows - triangle, cols);
  }
}

/// Multiplies the factors tile by tile, and combines the real products into the parts of C.
template <typename Real, typename ResultReal>
void combine(const Factors<Real>& a, const Factors<Real>& b, View<ResultReal> c, Update update,
             Shape shape) {
  const auto algorithm = bilinear_algorithm(c.parts);
  const double sign = update == Update::subtract ? -1 : 1;
  const std::vector<Tile> tiles = tiles_of(c.rows, c.cols, shape);
  parallel_for(tiles.size(), [&](Index task) {
    thread_local Buffer scratch;
    const Tile& tile = tiles[task];
    const Index leading = round_up(tile.extent.rows, kPadding);
    const Plane<Real> products{scratch.reserve<Real>(algorithm.size() * leading * tile.extent.cols),
                               leading};
    for (Index product = 0; product < algorithm.size(); ++product) {
      real_product(a, b, product, tile, products.from(0, product * tile.extent.cols));
    }
    for (Index part = 0; part < c.parts; ++part) {
      WeightedSum<Real> sum;
      for (Index product = 0; product < algorithm.size(); ++product) {
        sum.include(sign * algorithm[product].result[part],
                    products.from(0, product * tile.extent.cols));
      }
      sum.store(plane_of(c, part).from(tile.row, tile.col), tile.extent, update != Update::assign);
    }
  });
}

}  // namespace

template <typename Real, typename RightReal, typename ResultReal>
void Multiplier::multiply(Operand<Real> a, Operand<RightReal> b, View<ResultReal> c, Update update,
                          Shape shape) {
  const Factors<Real> left = expand<Real>(a, &RealProduct::left, left_, true);
  const bool in_place = static_cast<void*>(b.matrix.data) == c.data;
  const Index slab = even_piece(c.cols, kSlabColumns);
  for (Index col = 0; col < c.cols; col += slab) {
    const Index width = std::min(slab, c.cols - col);
    const Operand<RightReal> piece = b.adjoint
                                         ? adjoint(b.matrix.block(col, 0, width, b.matrix.cols))
                                         : plain(b.matrix.columns(col, width));
    // Of a lower triangle, a slab holds nothing above its own first column.
    const Index top = shape == Shape::lower ? col : 0;
    Factors<Real> rows = left;
    for (Index product = 0; product < bilinear_algorithm(c.parts).size(); ++product) {
      rows.planes[product] = left.planes[product].from(a.adjoint ? 0 : top, a.adjoint ? top : 0);
    }
    combine(rows, expand<Real>(piece, &RealProduct::right, right_, !in_place),
            c.block(top, col, c.rows - top, width), update, shape);
  }
}

template <typename InputReal, typename Real>
void Multiplier::add_gram(View<InputReal> z, View<Real> g) {
  const Index slab = even_piece(z.cols, kSlabColumns);
  for (Index col = 0; col < z.cols; col += slab) {
    const View<InputReal> piece = z.columns(col, std::min(slab, z.cols - col));
    combine(expand<Real>(plain(piece), &RealProduct::left, left_, true),
            expand<Real>(adjoint(piece), &RealProduct::right, right_, true), g, Update::add,
            Shape::lower);
  }
}

template void Multiplier::multiply(Operand<float>, Operand<float>, View<float>, Update, Shape);
template void Multiplier::multiply(Operand<float>, Operand<float>, View<double>, Update, Shape);
template void Multiplier::multiply(Operand<float>, Operand<double>, View<float>, Update, Shape);
template void Multiplier::multiply(Operand<float>, Operand<double>, View<double>, Update, Shape);
template void Multiplier::multiply(Operand<double>, Operand<double>, View<double>, Update, Shape);
template void Multiplier::add_gram(View<float>, View<float>);
template void Multiplier::add_gram(View<double>, View<float>);
template void Multiplier::add_gram(View<double>, View<double>);

}  // namespace qpcp::internal
