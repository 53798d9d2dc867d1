#include "qpcp/solver/internal/tridiagonal.hpp"

#include <fmt/core.h>
#include <lapacke.h>
#include <cmath>
#include <limits>
#include <optional>
#include <stdexcept>

namespace qpcp::internal {
namespace {

/// MRRR: the cost is proportional to `count`. It fails on rare matrices.
template <typename Real>
std::optional<std::vector<double>> eigenpairs_by_mrrr(Tridiagonal t, Index count,
                                                      Planar<Real>& vectors) {
  const Index size = t.diagonal.size();
  const auto n = static_cast<lapack_int>(size);
  const auto wanted = static_cast<lapack_int>(count);
  std::vector<double> values(size);
  std::vector<double> columns(size * count);
  std::vector<lapack_int> support(2 * count);
  lapack_int found = 0;
  lapack_logical relative_accuracy = 0;
  const lapack_int status = LAPACKE_dstemr(
      LAPACK_COL_MAJOR, 'V', 'I', n, t.diagonal.data(), t.below.data(), 0, 0, n - wanted + 1, n,
      &found, values.data(), columns.data(), n, wanted, support.data(), &relative_accuracy);
  if (status != 0 || found != wanted) {
    return std::nullopt;
  }
  const View<Real> out = vectors.resize(size, count, 1);
  for (Index col = 0; col < count; ++col) {
    std::copy_n(&columns[col * size], size, out.column(col));
  }
  values.resize(count);
  return values;
}

/// Divide and conquer: finds all pairs, mostly by matrix products.
template <typename Real>
std::vector<double> eigenpairs_by_division(const Tridiagonal& t, Index count,
                                           Planar<Real>& vectors) {
  const Index size = t.diagonal.size();
  std::vector<Real> values(t.diagonal.begin(), t.diagonal.end());
  std::vector<Real> below(t.below.begin(), t.below.end());
  const View<Real> all = vectors.resize(size, size, 1);
  const auto solve = [&](auto stedc) {
    return stedc(LAPACK_COL_MAJOR, 'I', static_cast<lapack_int>(size), values.data(), below.data(),
                 all.data, static_cast<lapack_int>(all.stride));
  };
  lapack_int status = 0;
  if constexpr (std::is_same_v<Real, float>) {
    status = solve(LAPACKE_sstedc);
  } else {
    status = solve(LAPACKE_dstedc);
  }
  if (status != 0) {
    throw std::runtime_error(fmt::format("LAPACK's stedc failed with status {}", status));
  }
  if (count < size) {
    std::copy(all.column(size - count), all.column(size), all.data);
    vectors.resize(size, count, 1);
  }
  return {values.end() - static_cast<std::ptrdiff_t>(count), values.end()};
}

}  // namespace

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

template <typename Real>
std::vector<double> largest_eigenpairs(const Tridiagonal& t, Index count, Planar<Real>& vectors) {
  constexpr Index kFewShare = 12;  // Measured: MRRR wins below a twelfth of the spectrum.
  if (count * kFewShare < t.diagonal.size()) {
    if (auto values = eigenpairs_by_mrrr(t, count, vectors)) {
      return *std::move(values);
    }
  }
  return eigenpairs_by_division(t, count, vectors);
}

template std::vector<double> largest_eigenpairs(const Tridiagonal&, Index, Planar<float>&);
template std::vector<double> largest_eigenpairs(const Tridiagonal&, Index, Planar<double>&);

}  // namespace qpcp::internal
