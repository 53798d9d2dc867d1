#include "solver/internal/product.hpp"

#include <optional>

#include "qpcp/compute/multiversion.hpp"
#include "qpcp/compute/parallel.hpp"
#include "solver/internal/entrywise.hpp"

namespace qpcp::internal {
namespace {

/// A sum over a matrix's columns is cut into at most this many parts.
constexpr Index kMaxSumTasks = 8;

/// An even number of equal strips, and narrower ones for a narrow result, so that threads share
/// them well.
Index strip_width(Index cols) {
  const Index count = std::max<Index>(4, round_up(blocks_of(cols, kStripColumns), 2));
  return std::max(round_up(blocks_of(cols, count), kGroupColumns), kStripColumns / 4);
}

/// What a thread needs for its strip.
template <typename Real>
struct StripWorkspace {
  RightFactors<Real> right;
  Buffer products;
  Planar<Real> projection;
  LeftFactors<Real> left;

  static StripWorkspace& of_this_thread() {
    thread_local StripWorkspace workspace;
    return workspace;
  }
};

/// One part of one entry, from its real products, which are `step` apart.
template <Index Parts, typename Real>
QPCP_INLINE Real combined(const Real* products, Index step, Index part) {
  constexpr auto kAlgorithm = bilinear_algorithm(Parts);
  constexpr Index kCount = kAlgorithm.size();
  Real sum = -Real{0};  // The compiler may drop an addition of −0, but not of +0.
#pragma GCC unroll 8
  for (Index product = 0; product < kCount; ++product) {
    if (kAlgorithm[product].result[part] != 0) {
      sum += static_cast<Real>(kAlgorithm[product].result[part]) * products[product * step];
    }
  }
  return sum;
}

/// Updates the entries (i, j) of C with j ≤ i + diagonal.
template <Index Parts, bool Assign, typename Real, typename ResultReal>
QPCP_MULTIVERSIONED void combine(const Real* products, Index step, View<ResultReal> c, Real sign,
                                 std::ptrdiff_t diagonal) {
  for (Index col = 0; col < c.cols; ++col, products += LeftFactors<Real>::kBlockRows) {
    ResultReal* out = c.column(col);
    const Index top = std::max<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(col) - diagonal, 0);
#pragma omp simd
    for (Index row = top; row < c.rows; ++row) {
#pragma GCC unroll 4
      for (Index part = 0; part < Parts; ++part) {
        const auto value =
            static_cast<ResultReal>(sign * combined<Parts>(products + row, step, part));
        out[part * c.stride + row] = Assign ? value : out[part * c.stride + row] + value;
      }
    }
  }
}

/// Updates a strip of C on the calling thread. With `lower_from`, which is the place of the strip's
/// first column in C, only what is on or below C's diagonal.
template <typename Real, typename RightReal, typename ResultReal>
void multiply_strip(const LeftFactors<Real>& a, Operand<RightReal> b, View<ResultReal> c,
                    Update update, VectorWidth width, std::optional<Index> lower_from = {}) {
  constexpr Index kRows = LeftFactors<Real>::kBlockRows;
  auto& workspace = StripWorkspace<Real>::of_this_thread();
  workspace.right.form(b, static_cast<void*>(b.matrix.data) == c.data);
  const Index count = bilinear_algorithm(c.parts).size();
  // One more line keeps an entry's products from sharing a cache set.
  const Index step = kRows * round_up(c.cols, kGroupColumns) + kPanelRows<Real>;
  Real* products = workspace.products.template reserve<Real>(count * step);

  for (Index block = lower_from.value_or(0) / kRows; block * kRows < c.rows; ++block) {
    const Index top = block * kRows;
    const auto diagonal = static_cast<std::ptrdiff_t>(lower_from ? top - *lower_from : c.cols);
    for (Index product = 0; product < count; ++product) {
      for (Index first = 0; first < b.rows(); first += kChunkDepth) {
        multiply_tile<Real>({.left = a.chunk(block, product, first),
                             .right = workspace.right.chunk(product, first),
                             .out = products + product * step,
                             .out_stride = kRows,
                             .panels = a.panels(block),
                             .cols = c.cols,
                             .depth = std::min(kChunkDepth, b.rows() - first),
                             .accumulate = first > 0,
                             .diagonal = diagonal},
                            width);
      }
    }
    with_parts(c.parts, [&](auto parts) {
      const auto write = update == Update::assign ? combine<parts, true, Real, ResultReal>
                                                  : combine<parts, false, Real, ResultReal>;
      write(products, step, c.block(top, 0, std::min(kRows, c.rows - top), c.cols),
            update == Update::subtract ? -1 : 1, diagonal);
    });
  }
}

/// A·strip, in this thread's workspace.
template <typename Real, typename InputReal>
View<Real> projection_of(const LeftFactors<Real>& a, Index rows, View<InputReal> strip,
                         VectorWidth width) {
  const View<Real> projection =
      StripWorkspace<Real>::of_this_thread().projection.resize(rows, strip.cols, strip.parts);
  multiply_strip(a, plain(strip), projection, Update::assign, width);
  return projection;
}

}  // namespace

template <typename Real, typename RightReal, typename ResultReal>
void Multiplier::multiply_strips(const LeftFactors<Real>& a, Operand<RightReal> b,
                                 View<ResultReal> c, Update update, Shape shape) const {
  const Index strip = strip_width(c.cols);
  parallel_for(blocks_of(c.cols, strip), [&](Index task) {
    const Index col = task * strip;
    const Index count = std::min(strip, c.cols - col);
    multiply_strip(a, b.columns(col, count), c.columns(col, count), update, width_,
                   shape == Shape::lower ? std::optional(col) : std::nullopt);
  });
}

template <typename Real, typename RightReal, typename ResultReal>
void Multiplier::multiply(Operand<Real> a, Operand<RightReal> b, View<ResultReal> c, Update update,
                          Shape shape) {
  LeftFactors<Real>& left = workspace<Real>().left;
  left.form(a, true);
  multiply_strips(left, b, c, update, shape);
}

/// A small G has too few strips to share, so each task sums over its own columns of Z instead.
template <typename InputReal, typename Real>
void Multiplier::add_gram_of_wide(View<InputReal> z, View<Real> g, Update update) {
  const Index slabs = blocks_of(z.cols, kChunkDepth);
  const View<Real> sums =
      workspace<Real>().partial_sums.zeros(g.rows, kMaxSumTasks * g.cols, g.parts);
  parallel_for(kMaxSumTasks, [&](Index task) {
    LeftFactors<Real>& left = StripWorkspace<Real>::of_this_thread().left;
    for (Index index = task * slabs / kMaxSumTasks; index < (task + 1) * slabs / kMaxSumTasks;
         ++index) {
      const Index col = index * kChunkDepth;
      const View<InputReal> slab = z.columns(col, std::min(kChunkDepth, z.cols - col));
      left.form(plain(slab), false);
      multiply_strip(left, adjoint(slab), sums.columns(task * g.cols, g.cols), update, width_, 0);
    }
  });
  for (Index task = 0; task < kMaxSumTasks; ++task) {
    set_sum(g, 1, g, 1, sums.columns(task * g.cols, g.cols));
  }
}

template <typename InputReal, typename Real>
void Multiplier::add_gram(View<InputReal> z, View<Real> g, Update update) {
  if (z.rows <= kChunkDepth && z.cols >= kMaxSumTasks * 2 * kSlabColumns) {
    return add_gram_of_wide(z, g, update);
  }
  LeftFactors<Real>& left = workspace<Real>().left;
  for (Index col = 0; col < z.cols; col += kSlabColumns) {
    const View<InputReal> slab = z.columns(col, std::min(kSlabColumns, z.cols - col));
    left.form(plain(slab), true);
    multiply_strips(left, adjoint(slab), g, update, Shape::lower);
  }
}

template <typename Real, typename InputReal>
void Multiplier::project(View<Real> u, View<Real> v, View<InputReal> z, Update update) {
  Workspace<Real>& shared = workspace<Real>();
  shared.left.form(plain(u), true);
  shared.second_left.form(adjoint(v), true);
  const Index width = strip_width(z.cols);
  parallel_for(blocks_of(z.cols, width), [&](Index task) {
    const View<InputReal> strip = z.columns(task * width, std::min(width, z.cols - task * width));
    multiply_strip(shared.left, plain(projection_of(shared.second_left, v.cols, strip, width_)),
                   strip, update, width_);
  });
}

template <typename InputReal, typename Real>
void Multiplier::gram_times(View<InputReal> z, View<Real> u, View<Real> out) {
  Workspace<Real>& shared = workspace<Real>();
  shared.left.form(adjoint(u), true);
  const Index strips = blocks_of(z.cols, kStripColumns);
  const Index tasks = std::min(kMaxSumTasks, strips);
  const View<Real> sums = shared.partial_sums.resize(u.rows, tasks * u.cols, u.parts);
  parallel_for(tasks, [&](Index task) {
    LeftFactors<Real>& left = StripWorkspace<Real>::of_this_thread().left;
    const Index first = task * strips / tasks;
    for (Index index = first; index < (task + 1) * strips / tasks; ++index) {
      const Index col = index * kStripColumns;
      const View<InputReal> strip = z.columns(col, std::min(kStripColumns, z.cols - col));
      const View<Real> projection = projection_of(shared.left, u.cols, strip, width_);
      left.form(plain(strip), false);
      multiply_strip(left, adjoint(projection), sums.columns(task * u.cols, u.cols),
                     index == first ? Update::assign : Update::add, width_);
    }
  });
  for (Index task = 0; task < tasks; ++task) {
    const View<Real> sum = sums.columns(task * u.cols, u.cols);
    set_sum(out, 1, sum, task > 0 ? 1 : 0, task > 0 ? out : sum);
  }
}

template void Multiplier::multiply(Operand<float>, Operand<float>, View<float>, Update, Shape);
template void Multiplier::multiply(Operand<float>, Operand<double>, View<float>, Update, Shape);
template void Multiplier::multiply(Operand<float>, Operand<double>, View<double>, Update, Shape);
template void Multiplier::multiply(Operand<double>, Operand<float>, View<float>, Update, Shape);
template void Multiplier::multiply(Operand<double>, Operand<double>, View<double>, Update, Shape);
template void Multiplier::multiply(Operand<float>, Operand<float>, View<double>, Update, Shape);
template void Multiplier::add_gram(View<float>, View<float>, Update);
template void Multiplier::add_gram(View<float>, View<double>, Update);
template void Multiplier::add_gram(View<double>, View<float>, Update);
template void Multiplier::add_gram(View<double>, View<double>, Update);
template void Multiplier::project(View<float>, View<float>, View<float>, Update);
template void Multiplier::project(View<float>, View<float>, View<double>, Update);
template void Multiplier::project(View<double>, View<double>, View<double>, Update);
template void Multiplier::gram_times(View<float>, View<float>, View<float>);
template void Multiplier::gram_times(View<double>, View<float>, View<float>);
template void Multiplier::gram_times(View<double>, View<double>, View<double>);

}  // namespace qpcp::internal
