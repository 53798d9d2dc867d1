#include "solver/internal/householder.hpp"

#include <cmath>
#include <numeric>

#include "qpcp/compute/parallel.hpp"
#include "solver/internal/entrywise.hpp"
#include "solver/internal/matrix_vector.hpp"

namespace qpcp::internal {
namespace {

constexpr Index kPanelReflectors = 32;
constexpr Index kBackReflectors = 64;
constexpr Index kMaxProductTasks = 8;

/// Below this, squares underflow. The matrix is scaled, so such entries are far under its rounding.
constexpr double kNegligibleHead = 1e-150;
/// A column that is reflected must dwarf a negligible head.
constexpr double kNegligibleColumn = 1e-130;

/// The rows from the padding boundary at or before `row`, as the vector kernels need them.
template <typename Real>
View<Real> rows_from(View<Real> m, Index row) {
  const Index top = round_down(row, kPadding);
  return m.block(top, 0, m.stride - top, m.cols);
}

/// Clears what a vector kernel wrote between the padding boundary and `row`.
template <typename Real>
void clear_above(View<Real> vector, Index row) {
  for (Index part = 0; part < vector.parts; ++part) {
    std::fill(&vector(round_down(row - 1, kPadding), 0, part), &vector(0, 0, part) + row, Real{0});
  }
}

double modulus_of(const Number<double>& q) {
  return std::sqrt(std::inner_product(q.begin(), q.end(), q.begin(), 0.0));
}

}  // namespace

/// yⱼ = vⱼ − Σᵢ yᵢ(vᵢ*vⱼ) over i < j.
template <typename Real>
template <typename InputReal>
void ReflectorBlock<Real>::form(View<InputReal> reflectors) {
  const View<Real> v = v_.resize(reflectors.rows, reflectors.cols, reflectors.parts);
  const View<Real> y = y_.resize(v.rows, v.cols, v.parts);
  copy(reflectors, v);
  copy(v, y);
  std::array<Number<Real>, kBackReflectors> weights{};
  for (Index j = 1; j < v.cols; ++j) {
    adjoint_product<Real>(rows_from(v.columns(0, j), j), rows_from(v.columns(j, 1), j), weights);
    subtract_product<Real>(y.columns(0, j), weights, y.columns(j, 1));
  }
}

template <typename Real>
void ReflectorBlock<Real>::apply(View<Real> matrix, Multiplier& multiplier) const {
  const Index width = v_.view().cols;
  multiplier.project(y_.view().block(0, 0, matrix.rows, width),
                     v_.view().block(0, 0, matrix.rows, width), matrix, Update::subtract);
}

template <typename Real>
View<Real> HouseholderReduction<Real>::start(Index size, Index parts) {
  size_ = size;
  const Index padded = round_up(size, kPadding);
  panel_.resize(padded, 2 * kPanelReflectors, parts);
  swapped_.resize(padded, 2 * kPanelReflectors, parts);
  partial_products_.resize(padded, kMaxProductTasks + 1, parts);
  phases_.assign(size, {1});
  tridiagonal_.diagonal.assign(size, 0);
  tridiagonal_.below.assign(size, 0);
  return matrix_.zeros(padded, padded, parts).block(0, 0, size, size);
}

template <typename Real>
const Tridiagonal& HouseholderReduction<Real>::reduce(Multiplier& multiplier) {
  width_ = multiplier.width();
  for (Index first = 0; first < size_; first += kPanelReflectors) {
    const Index last = std::min(size_, first + kPanelReflectors);
    extract_diagonal(first, size_);
    for (Index col = first; col < last; ++col) {
      const Index pending = 2 * (col - first);
      apply_panel_to_column(col, pending);
      if (col + 1 < size_) {
        make_reflector(col);
        extend_panel(col, pending);
      }
    }
    if (const Index rest = size_ - last; rest > 0) {
      multiplier.multiply(plain(panel_.view().block(last, 0, rest, 2 * kPanelReflectors)),
                          adjoint(swapped_.view().block(last, 0, rest, 2 * kPanelReflectors)),
                          matrix_.view().block(last, last, rest, rest), Update::subtract,
                          Shape::lower);
    }
  }
  return tridiagonal_;
}

/// Moves what has gathered on the matrix's diagonal to T's.
template <typename Real>
void HouseholderReduction<Real>::extract_diagonal(Index first, Index last) {
  const View<Real> g = matrix_.view();
  for (Index i = first; i < last; ++i) {
    tridiagonal_.diagonal[i] += g(i, i);
    for (Index part = 0; part < g.parts; ++part) {
      g(i, i, part) = 0;
    }
  }
}

template <typename Real>
void HouseholderReduction<Real>::apply_panel_to_column(Index col, Index pending) {
  const View<Real> column = matrix_.view().columns(col, 1);
  std::array<Number<Real>, 2 * kPanelReflectors> weights{};
  for (Index i = 0; i < pending; ++i) {
    for (Index part = 0; part < column.parts; ++part) {
      weights[i][part] = static_cast<Real>(conjugate_sign(part)) * swapped_.view()(col, i, part);
    }
  }
  subtract_product<Real>(rows_from(panel_.view().columns(0, pending), col), weights,
                         rows_from(column, col));
  extract_diagonal(col, col + 1);
  clear_above(column, col + 1);
}

/// Replaces the column x by the v for which (I − vv*)x = −s‖x‖e₁, where s = x₁/|x₁|.
template <typename Real>
void HouseholderReduction<Real>::make_reflector(Index col) {
  const View<Real> g = matrix_.view();
  Real* x = g.column(col);
  const Index count = g.parts * g.stride;
  const double norm = std::sqrt(real_dot(x, x, count));
  if (norm < kNegligibleColumn) {
    std::fill_n(x, count, Real{0});
    return;
  }
  Number<double> head{};
  for (Index part = 0; part < g.parts; ++part) {
    head[part] = g(col + 1, col, part);
  }
  const double head_modulus = modulus_of(head);
  const double scale = 1 / std::sqrt(norm * (norm + head_modulus));
  std::transform(x, x + count, x, [&](Real value) { return static_cast<Real>(scale * value); });

  Number<double> minus_s{-1};
  for (Index part = 0; part < g.parts; ++part) {
    if (head_modulus >= kNegligibleHead) {
      minus_s[part] = -head[part] / head_modulus;
    }
    g(col + 1, col, part) = static_cast<Real>(scale * (head[part] - minus_s[part] * norm));
  }
  // d' = −s·d turns the subdiagonal entry into conj(d')·(−s‖x‖)·d = ‖x‖.
  Number<double> phase{};
  multiply_add<false>(phase, minus_s, phases_[col]);
  phases_[col + 1] = phase;
  tridiagonal_.below[col] = norm;
}

/// The stored trailing matrix times the reflector in column `col`.
template <typename Real>
View<Real> HouseholderReduction<Real>::trailing_product(Index col) {
  constexpr Index kWorkPerTask = Index{1} << 18;
  const View<Real> g = matrix_.view();
  const View<Real> v = g.columns(col, 1);
  const View<Real> partial = partial_products_.view();

  // The kernel takes columns in groups. Earlier columns in the first group hold reflectors, but v
  // is zero there, so they reach only rows of the product that the caller clears.
  const Index first = round_down(col + 1, kHermitianColumns);
  const Index width = round_up(size_, kHermitianColumns) - first;
  const Index tasks =
      std::clamp<Index>(width * width * g.parts * g.parts / kWorkPerTask, 1, kMaxProductTasks);
  const auto boundary = [&](Index task) {  // Cuts the triangle into equal areas.
    const double share = 1 - std::sqrt(1 - static_cast<double>(task) / static_cast<double>(tasks));
    return first +
           round_down(static_cast<Index>(share * static_cast<double>(width)), kHermitianColumns);
  };
  const View<Real> mirror = partial.columns(kMaxProductTasks, 1);
  const auto top_of = [&](Index task) {
    return task == 0 ? 0 : round_down(boundary(task), kPadding);
  };
  parallel_for(tasks, [&](Index task) {
    for (Index part = 0; part < g.parts; ++part) {
      std::fill(&partial(top_of(task), task, part), partial.column(task, part) + g.stride, Real{0});
    }
    add_hermitian_product(g.block(0, 0, size_, size_), boundary(task), boundary(task + 1), v,
                          partial.columns(task, 1), mirror, width_);
  });

  const View<Real> y = partial.columns(0, 1);
  for (Index part = 0; part < g.parts; ++part) {
    Real* sum = y.column(0, part);
    for (Index task = 1; task < tasks; ++task) {
      const Index top = top_of(task);
      std::transform(sum + top, sum + size_, &partial(top, task, part), sum + top, std::plus<>());
    }
    const Real* mirrored = mirror.column(0, part);
    const Real* reflector = v.column(0, part);
    const double* diagonal = tridiagonal_.diagonal.data();
    for (Index row = col + 1; row < size_; ++row) {
      sum[row] += mirrored[row] + static_cast<Real>(diagonal[row]) * reflector[row];
    }
  }
  return y;
}

/// Records (I − vv*)G(I − vv*) = G − vw* − wv*, where w = Gv − ½(v*Gv)v.
template <typename Real>
void HouseholderReduction<Real>::extend_panel(Index col, Index pending) {
  const View<Real> v = matrix_.view().columns(col, 1);
  const View<Real> w = trailing_product(col);
  const View<Real> earlier = rows_from(panel_.view().columns(0, pending), col + 1);
  std::array<Number<Real>, 2 * kPanelReflectors> weights{};
  adjoint_product<Real>(earlier, rows_from(v, col + 1), weights);
  for (Index i = 0; i < pending; i += 2) {
    std::swap(weights[i], weights[i + 1]);
  }
  subtract_product<Real>(earlier, weights, rows_from(w, col + 1));
  clear_above(w, col + 1);

  const Index count = v.parts * v.stride;
  const auto half = static_cast<Real>(real_dot(v.data, w.data, count) / 2);
  std::transform(w.data, w.data + count, v.data, w.data,
                 [&](Real product, Real reflector) { return product - half * reflector; });
  std::copy_n(v.data, count, panel_.view().column(pending));
  std::copy_n(w.data, count, panel_.view().column(pending + 1));
  std::copy_n(w.data, count, swapped_.view().column(pending));
  std::copy_n(v.data, count, swapped_.view().column(pending + 1));
}

template <typename Real>
template <typename OutReal>
void HouseholderReduction<Real>::carry_back(View<double> vectors, View<OutReal> out,
                                            Multiplier& multiplier) {
  for_each_column(out.cols, [&](Index col) {
    for (Index part = 0; part < out.parts; ++part) {
      for (Index row = 0; row < size_; ++row) {
        out(row, col, part) = static_cast<OutReal>(phases_[row][part] * vectors(row, col));
      }
    }
  });
  // Blocks are prepared a few at a time, in parallel, and applied from the last to the first.
  const View<Real> g = matrix_.view();
  auto& batch = std::get<Batch<OutReal>>(batches_);
  for (Index left = blocks_of(size_ - 1, kBackReflectors); left > 0;) {
    const Index count = std::min(left, batch.size());
    const auto first_of = [&](Index member) { return (left - 1 - member) * kBackReflectors; };
    parallel_for(count, [&](Index member) {
      const Index first = first_of(member);
      batch[member].form(
          g.block(first, first, g.rows - first, std::min(kBackReflectors, size_ - 1 - first)));
    });
    for (Index member = 0; member < count; ++member) {
      const Index first = first_of(member);
      batch[member].apply(out.block(first, 0, size_ - first, out.cols), multiplier);
    }
    left -= count;
  }
}

template class HouseholderReduction<float>;
template class HouseholderReduction<double>;
template void HouseholderReduction<float>::carry_back(View<double>, View<float>, Multiplier&);
template void HouseholderReduction<double>::carry_back(View<double>, View<float>, Multiplier&);
template void HouseholderReduction<double>::carry_back(View<double>, View<double>, Multiplier&);

}  // namespace qpcp::internal
