#include "qpcp/solver/internal/product.hpp"

#include <cblas.h>
#include <functional>
#include <vector>

#include "qpcp/compute/parallel.hpp"
#include "qpcp/solver/internal/bilinear.hpp"
#include "qpcp/solver/internal/weighted_sum.hpp"

namespace qpcp::internal {
namespace {

/// Long operands are expanded this many columns at a time, which bounds the working memory.
constexpr Index kSlabColumns = 768;
constexpr Index kGramSlabColumns = 384;
/// The strips that cover a tile's diagonal: narrow ones waste less above it.
constexpr Index kStripColumns = 24;
constexpr Index kTileRows = 768;
constexpr Index kTileColumns = 160;
constexpr Index kMaxProducts = kQuaternionAlgorithm.size();

/// The size of equal pieces of about `limit` that cover `size`. OpenBLAS's kernels take twelve
/// columns at a time.
constexpr Index even_piece(Index size, Index limit) {
  return round_up(blocks_of(size, blocks_of(size, limit)), 12);
}

/// One real factor of a bilinear algorithm: `sign` times the plane, which holds a weighted sum of
/// the operand's parts. The first weight that is not zero is positive, so equal sums compare equal.
template <typename Real>
struct Factor {
  RealProduct::Weights weights{};
  double sign = 1;
  Plane<Real> plane{};
};

/// One side's factors, one for each product of the algorithm.
template <typename Real>
struct Factors {
  std::array<Factor<Real>, kMaxProducts> list{};
  bool transposed = false;
  Index depth = 0;  ///< The dimension that the product sums over.
};

template <typename Real>
Factor<Real> describe_factor(RealProduct::Weights weights, bool conjugate) {
  for (Index part = 0; conjugate && part < kMaxParts; ++part) {
    weights[part] *= conjugate_sign(part);
  }
  const double sign = *std::find_if(weights.begin(), weights.end(), std::identity());
  for (double& weight : weights) {
    weight *= sign;
  }
  return {weights, sign};
}

/// The operand's own parts, as factors that need not be formed.
template <typename Real, typename InputReal>
std::vector<Factor<Real>> parts_as_factors(View<InputReal> matrix) {
  std::vector<Factor<Real>> factors;
  if constexpr (std::is_same_v<Real, InputReal>) {
    for (Index part = 0; part < matrix.parts; ++part) {
      factors.push_back({{}, 1, plane_of(matrix, part)});
      factors.back().weights[part] = 1;
    }
  }
  return factors;
}

/// Forms an operand's factors in `buffer`, but for those that are among the `ready` ones.
template <typename Real, typename InputReal>
Factors<Real> expand(Operand<InputReal> operand, RealProduct::Weights RealProduct::*side,
                     Buffer& buffer, const std::vector<Factor<Real>>& ready) {
  constexpr Index kEntriesPerTask = Index{1} << 13;
  const View<InputReal> matrix = operand.matrix;
  const auto algorithm = bilinear_algorithm(matrix.parts);
  const Index leading = round_up(matrix.rows, kPadding);
  Real* room = buffer.reserve<Real>(algorithm.size() * leading * matrix.cols);

  const bool sums_over_rows = operand.adjoint == (side == &RealProduct::left);
  Factors<Real> factors{{}, operand.adjoint, sums_over_rows ? matrix.rows : matrix.cols};
  std::vector<const Factor<Real>*> missing;
  for (Index product = 0; product < algorithm.size(); ++product) {
    Factor<Real>& factor = factors.list[product];
    factor = describe_factor<Real>(algorithm[product].*side, operand.adjoint);
    const auto twin = std::find_if(ready.begin(), ready.end(), [&](const Factor<Real>& other) {
      return other.weights == factor.weights;
    });
    if (twin == ready.end()) {
      factor.plane = {room + missing.size() * leading * matrix.cols, leading};
      missing.push_back(&factor);
    } else {
      factor.plane = twin->plane;
    }
  }
  const Index width = blocks_of(kEntriesPerTask, leading);
  parallel_for(missing.empty() ? 0 : blocks_of(matrix.cols, width), [&](Index task) {
    const Index col = task * width;
    for (const Factor<Real>* factor : missing) {
      WeightedSum<InputReal> sum;
      for (Index part = 0; part < matrix.parts; ++part) {
        sum.include(factor->weights[part], plane_of(matrix, part).from(0, col));
      }
      sum.store(factor->plane.from(0, col), {matrix.rows, std::min(width, matrix.cols - col)},
                false);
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
    const Plane<Real> left = a.transposed ? a.list[product].plane.from(0, tile.row + row)
                                          : a.list[product].plane.from(tile.row + row, 0);
    const Plane<Real> right = b.transposed ? b.list[product].plane.from(tile.col + col, 0)
                                           : b.list[product].plane.from(0, tile.col + col);
    const auto call = [&](auto blas) {
      blas(CblasColMajor, a.transposed ? CblasTrans : CblasNoTrans,
           b.transposed ? CblasTrans : CblasNoTrans, static_cast<int>(rows), static_cast<int>(cols),
           static_cast<int>(a.depth), 1, left.data, static_cast<int>(left.leading), right.data,
           static_cast<int>(right.leading), 0, out.from(row, col).data,
           static_cast<int>(out.leading));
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
        sum.include(
            sign * a.list[product].sign * b.list[product].sign * algorithm[product].result[part],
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
  const Factors<Real> left = expand(a, &RealProduct::left, left_, parts_as_factors<Real>(a.matrix));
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
      rows.list[product].plane =
          left.list[product].plane.from(a.adjoint ? 0 : top, a.adjoint ? top : 0);
    }
    // A factor that lay in C would be overwritten while other tiles still need it.
    const auto ready =
        in_place ? std::vector<Factor<Real>>() : parts_as_factors<Real>(piece.matrix);
    combine(rows, expand(piece, &RealProduct::right, right_, ready),
            c.block(top, col, c.rows - top, width), update, shape);
  }
}

template <typename InputReal, typename Real>
void Multiplier::add_gram(View<InputReal> z, View<Real> g) {
  const Index slab = even_piece(z.cols, kGramSlabColumns);
  for (Index col = 0; col < z.cols; col += slab) {
    const View<InputReal> piece = z.columns(col, std::min(slab, z.cols - col));
    const Factors<Real> left =
        expand(plain(piece), &RealProduct::left, left_, parts_as_factors<Real>(piece));
    combine(left,
            expand(adjoint(piece), &RealProduct::right, right_,
                   std::vector(left.list.begin(), left.list.end())),
            g, Update::add, Shape::lower);
  }
}

template void Multiplier::multiply(Operand<float>, Operand<float>, View<float>, Update, Shape);
template void Multiplier::multiply(Operand<float>, Operand<float>, View<double>, Update, Shape);
template void Multiplier::multiply(Operand<float>, Operand<double>, View<float>, Update, Shape);
template void Multiplier::multiply(Operand<float>, Operand<double>, View<double>, Update, Shape);
template void Multiplier::multiply(Operand<double>, Operand<double>, View<double>, Update, Shape);
template void Multiplier::add_gram(View<float>, View<float>);
template void Multiplier::add_gram(View<float>, View<double>);
template void Multiplier::add_gram(View<double>, View<float>);
template void Multiplier::add_gram(View<double>, View<double>);

}  // namespace qpcp::internal
