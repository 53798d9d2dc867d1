#include "qpcp/solver/internal/entrywise.hpp"

#include <cmath>
#include <limits>
#include <vector>

#include "qpcp/compute/multiversion.hpp"
#include "qpcp/compute/parallel.hpp"

namespace qpcp::internal {
namespace {

constexpr Index kColumnsPerTask = 64;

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

/// max(1 − τ/|z|, 0), without a branch and zero for z = 0.
template <typename Real>
QPCP_INLINE Real shrink_factor(Real modulus, Real tau) {
  return (modulus > tau ? modulus - tau : 0) / (modulus + std::numeric_limits<Real>::min());
}

/// |x + y − a| for one entry, whose parts are `stride` apart.
template <Index Parts, typename Real>
QPCP_INLINE Real target_modulus(const Real* x, const Real* y, const Real* a, Index stride) {
  return entry_modulus<Parts>(
      [=](Index part) { return x[part * stride] + y[part * stride] - a[part * stride]; });
}

/// One column of the loop's matrices.
template <typename Real>
struct RoundColumn {
  RoundColumn(const RoundState<Real>& state, Index col)
      : x(state.x.column(col)),
        dual(state.dual.column(col)),
        carried(state.carried.column(col)),
        work(state.work.column(col)) {}

  const Real* x;
  Real* dual;
  Real* carried;
  Real* work;
};

template <Index Parts, bool SparseFirst, typename Real>
QPCP_MULTIVERSIONED void open_column(RoundColumn<Real> c, Index rows, Index stride, Real tau) {
#pragma omp simd
  for (Index row = 0; row < rows; ++row) {
    const Real factor =
        shrink_factor(target_modulus<Parts>(c.x + row, c.dual + row, c.carried + row, stride), tau);
#pragma GCC unroll 4
    for (Index part = 0; part < Parts; ++part) {
      const Index at = part * stride + row;
      const Real target = c.x[at] + c.dual[at];
      c.work[at] = target - (SparseFirst ? factor * (target - c.carried[at]) : c.carried[at]);
    }
  }
}

template <Index Parts, bool SparseFirst, typename Real>
QPCP_MULTIVERSIONED void close_column(RoundColumn<Real> c, Index rows, Index stride, Real tau,
                                      Real decay, RoundSums& sums) {
  const Real* low_rank_seen = SparseFirst ? c.carried : c.work;
  Real residuals = 0;
  Real steps = 0;
  Real duals = 0;
  Real moduli = 0;
  Real nonzeros = 0;
#pragma omp simd reduction(+ : residuals, steps, duals, moduli, nonzeros)
  for (Index row = 0; row < rows; ++row) {
    const Real modulus =
        target_modulus<Parts>(c.x + row, c.dual + row, low_rank_seen + row, stride);
    const Real factor = shrink_factor(modulus, tau);
    moduli += factor * modulus;
    nonzeros += factor > 0 ? Real{1} : Real{0};
#pragma GCC unroll 4
    for (Index part = 0; part < Parts; ++part) {
      const Index at = part * stride + row;
      const Real sparse = factor * (c.x[at] + c.dual[at] - low_rank_seen[at]);
      const Real residual = c.x[at] - c.work[at] - sparse;
      const Real step = (SparseFirst ? c.work[at] : sparse) - c.carried[at];
      const Real dual = c.dual[at] + residual;
      residuals += residual * residual;
      steps += step * step;
      duals += dual * dual;
      c.carried[at] = sparse;
      c.dual[at] = dual * decay;
    }
  }
  sums.residual_squared += residuals;
  sums.step_squared += steps;
  sums.dual_squared += duals;
  sums.sparse_norm += moduli;
  sums.nonzeros += nonzeros;
}

/// Calls `visit(parts, task, col)` for each column, `parts` being a compile-time constant.
template <typename Real, typename Visit>
void for_each_column(View<Real> z, const Visit& visit) {
  with_parts(z.parts, [&](auto parts) {
    parallel_for(blocks_of(z.cols, kColumnsPerTask), [&](Index task) {
      const Index end = std::min(z.cols, (task + 1) * kColumnsPerTask);
      for (Index col = task * kColumnsPerTask; col < end; ++col) {
        visit(parts, task, col);
      }
    });
  });
}

}  // namespace

template <typename Real>
EntryNorms entry_norms(View<Real> z) {
  double sum = 0;
  double largest = 0;
  for (Index col = 0; col < z.cols; ++col) {
    for (Index row = 0; row < z.rows; ++row) {
      double squared = 0;
      for (Index part = 0; part < z.parts; ++part) {
        const double value = z(row, col, part);
        squared += value * value;
      }
      sum += squared;
      largest = std::max(largest, squared);
    }
  }
  return {std::sqrt(sum), std::sqrt(largest)};
}

template <typename Real>
void shrink_entries_in_place(View<Real> z, double tau) {
  for_each_column(z, [&](auto parts, Index /*task*/, Index col) {
    for (Index row = 0; row < z.rows; ++row) {
      const Real factor =
          shrink_factor(entry_modulus<parts>([&](Index part) { return z(row, col, part); }),
                        static_cast<Real>(tau));
      for (Index part = 0; part < parts; ++part) {
        z(row, col, part) *= factor;
      }
    }
  });
}

template <typename Real>
void open_round(const RoundState<Real>& state, const RoundSettings& settings) {
  for_each_column(state.x, [&](auto parts, Index /*task*/, Index col) {
    const auto open = settings.order == UpdateOrder::sparse_first ? open_column<parts, true, Real>
                                                                  : open_column<parts, false, Real>;
    open({state, col}, state.x.rows, state.x.stride, static_cast<Real>(settings.threshold));
  });
}

template <typename Real>
RoundSums close_round(const RoundState<Real>& state, const RoundSettings& settings) {
  std::vector<RoundSums> by_task(blocks_of(state.x.cols, kColumnsPerTask));
  for_each_column(state.x, [&](auto parts, Index task, Index col) {
    const auto close = settings.order == UpdateOrder::sparse_first
                           ? close_column<parts, true, Real>
                           : close_column<parts, false, Real>;
    close({state, col}, state.x.rows, state.x.stride, static_cast<Real>(settings.threshold),
          static_cast<Real>(1 / settings.rho), by_task[task]);
  });
  RoundSums total;
  for (const RoundSums& sums : by_task) {
    total.residual_squared += sums.residual_squared;
    total.step_squared += sums.step_squared;
    total.dual_squared += sums.dual_squared;
    total.sparse_norm += sums.sparse_norm;
    total.nonzeros += sums.nonzeros;
  }
  return total;
}

template EntryNorms entry_norms(View<float>);
template EntryNorms entry_norms(View<double>);
template void shrink_entries_in_place(View<float>, double);
template void shrink_entries_in_place(View<double>, double);
template void open_round(const RoundState<float>&, const RoundSettings&);
template void open_round(const RoundState<double>&, const RoundSettings&);
template RoundSums close_round(const RoundState<float>&, const RoundSettings&);
template RoundSums close_round(const RoundState<double>&, const RoundSettings&);

}  // namespace qpcp::internal
