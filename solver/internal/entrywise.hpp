#pragma once

#include <cmath>
#include <vector>

#include "qpcp/compute/multiversion.hpp"
#include "qpcp/compute/parallel.hpp"
#include "solver/internal/planar.hpp"

// Passes over single entries.

namespace qpcp::internal {

/// The modulus of the entry whose parts are `part_of(0)`, `part_of(1)` and so on.
template <Index Parts, typename PartOf>
QPCP_INLINE auto entry_modulus(PartOf part_of) {
  if constexpr (Parts == 1) {
    return std::abs(part_of(0));
  } else {
    auto squared = part_of(0) * part_of(0);
#pragma GCC unroll 4
    for (Index part = 1; part < Parts; ++part) {
      squared += part_of(part) * part_of(part);
    }
    return std::sqrt(squared);
  }
}

inline constexpr Index kColumnsPerTask = 64;

/// Calls `visit(col)` in parallel for each column.
template <typename Visit>
void for_each_column(Index cols, const Visit& visit) {
  parallel_for(blocks_of(cols, kColumnsPerTask), [&](Index task) {
    for (Index col = task * kColumnsPerTask; col < std::min(cols, (task + 1) * kColumnsPerTask);
         ++col) {
      visit(col);
    }
  });
}

/// The sum of `term(col)` over the columns, computed in parallel and added in a fixed order.
template <typename Term>
auto sum_over_columns(Index cols, const Term& term) {
  using Sum = decltype(term(0));
  std::vector<Sum> by_task(blocks_of(cols, kColumnsPerTask));
  for_each_column(cols, [&](Index col) { by_task[col / kColumnsPerTask] += term(col); });
  Sum total{};
  for (const Sum& sum : by_task) {
    total += sum;
  }
  return total;
}

/// Summed in double precision.
template <typename Real>
double real_dot(const Real* a, const Real* b, Index count);

/// The real part of a*b, for the given columns of two matrices.
template <typename Real>
double column_dot(View<Real> a, View<Real> b, Index col) {
  double sum = 0;
  for (Index part = 0; part < a.parts; ++part) {
    sum += real_dot(a.column(col, part), b.column(col, part), a.rows);
  }
  return sum;
}

template <typename Real>
double frobenius_norm(View<Real> z) {
  return std::sqrt(sum_over_columns(z.cols, [&](Index col) { return column_dot(z, z, col); }));
}

/// Into the top left of `to`.
template <typename From, typename To>
void copy(View<From> from, View<To> to) {
  for (Index col = 0; col < from.cols; ++col) {
    for (Index part = 0; part < from.parts; ++part) {
      std::transform(from.column(col, part), from.column(col, part) + from.rows,
                     to.column(col, part), [](From value) { return static_cast<To>(value); });
    }
  }
}

/// Sets out = a·x + b·y; `out` may be either of them.
template <typename Real>
void set_sum(View<Real> out, double a, View<Real> x, double b, View<Real> y);

/// Sets out = factor·x, in x's shape.
template <typename Real>
void set_multiple(Planar<Real>& out, double factor, View<Real> x) {
  set_sum(out.resize(x.rows, x.cols, x.parts), factor, x, 0, x);
}

template <typename Real>
void shrink_entries_in_place(View<Real> z, double tau);

}  // namespace qpcp::internal
