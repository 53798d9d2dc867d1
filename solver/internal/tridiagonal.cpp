#include "solver/internal/tridiagonal.hpp"

#include <fmt/format.h>
#include <lapacke.h>
#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace qpcp::internal {

/// MRRR: the cost is proportional to `count`. It fails on rare matrices.
std::optional<TridiagonalSolver::Eigenpairs> TridiagonalSolver::by_mrrr(Tridiagonal t,
                                                                        Index count) {
  const Index size = t.diagonal.size();
  const auto n = static_cast<lapack_int>(size);
  const auto wanted = static_cast<lapack_int>(count);
  Eigenpairs pairs{std::vector<double>(size), vectors_.resize(size, count, 1)};
  std::vector<lapack_int> support(2 * count);
  lapack_int found = 0;
  lapack_logical relative_accuracy = 0;
  const lapack_int status = LAPACKE_dstemr(
      LAPACK_COL_MAJOR, 'V', 'I', n, t.diagonal.data(), t.below.data(), 0, 0, n - wanted + 1, n,
      &found, pairs.values.data(), pairs.vectors.data,
      static_cast<lapack_int>(pairs.vectors.stride), wanted, support.data(), &relative_accuracy);
  pairs.values.resize(count);
  return status == 0 && found == wanted ? std::optional(pairs) : std::nullopt;
}

/// Divide and conquer: finds all pairs, mostly by matrix products.
template <typename Real>
TridiagonalSolver::Eigenpairs TridiagonalSolver::by_division(const Tridiagonal& t, Index count) {
  const Index size = t.diagonal.size();
  std::vector<Real> values(t.diagonal.begin(), t.diagonal.end());
  std::vector<Real> below(t.below.begin(), t.below.end());
  std::vector<lapack_int> integers(3 + 5 * size);
  const Index work_size = 1 + 4 * size + size * size;
  Real* all = work_.reserve<Real>(size * size + work_size);
  const auto solve = [&](auto stedc) {
    const auto n = static_cast<lapack_int>(size);
    return stedc(LAPACK_COL_MAJOR, 'I', n, values.data(), below.data(), all, n, all + size * size,
                 static_cast<lapack_int>(work_size), integers.data(),
                 static_cast<lapack_int>(integers.size()));
  };
  lapack_int status = 0;
  if constexpr (std::is_same_v<Real, float>) {
    status = solve(LAPACKE_sstedc_work);
  } else {
    status = solve(LAPACKE_dstedc_work);
  }
  if (status != 0) {
    throw std::runtime_error(fmt::format("LAPACK's stedc failed with status {}", status));
  }
  const View<double> vectors = vectors_.resize(size, count, 1);
  for (Index col = 0; col < count; ++col) {
    std::copy_n(all + (size - count + col) * size, size, vectors.column(col));
  }
  return {{values.end() - static_cast<std::ptrdiff_t>(count), values.end()}, vectors};
}

TridiagonalSolver::Eigenpairs TridiagonalSolver::largest(const Tridiagonal& t, Index count,
                                                         bool single) {
  constexpr Index kFewShare = 12;  // MRRR is the quicker only for a small share of the spectrum.
  if (count * kFewShare < t.diagonal.size()) {
    if (std::optional<Eigenpairs> pairs = by_mrrr(t, count)) {
      return *std::move(pairs);
    }
  }
  return single ? by_division<float>(t, count) : by_division<double>(t, count);
}

Index count_eigenvalues_above(const Tridiagonal& t, double bound) {
  // Sylvester's law of inertia: count the positive pivots of T − bound·I.
  constexpr double kTiny = std::numeric_limits<double>::min();
  Index count = 0;
  double correction = 0;
  for (Index i = 0; i < t.diagonal.size(); ++i) {
    const double pivot = t.diagonal[i] - bound - correction;
    count += pivot >= kTiny ? 1 : 0;
    correction = t.below[i] * t.below[i] / (std::abs(pivot) < kTiny ? -kTiny : pivot);
  }
  return count;
}

double eigenvalue_ceiling(const Tridiagonal& t) {
  double low = 0;
  double high = std::ranges::max(t.diagonal) + 2 * std::ranges::max(t.below);  // Gershgorin
  for (int bit = 0; bit < std::numeric_limits<double>::digits; ++bit) {
    const double middle = (low + high) / 2;
    (count_eigenvalues_above(t, middle) > 0 ? low : high) = middle;
  }
  return high;
}

}  // namespace qpcp::internal
