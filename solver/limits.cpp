#include "qpcp/solver/limits.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <stdexcept>

#include "qpcp/compute/parallel.hpp"
#include "solver/internal/folding.hpp"
#include "solver/internal/partial_eigensolver.hpp"

namespace qpcp {
namespace {

constexpr double kDouble = sizeof(double);
constexpr double kFloat = sizeof(float);

double real_products(Field field) {
  return static_cast<double>(internal::bilinear_algorithm(dimension(field)).size());
}

/// The workspace for shrinking singular values, for a shorter side of m.
double decomposition_memory(double m, Field field, const PcpOptions& options) {
  const auto parts = static_cast<double>(dimension(field));
  // A precision other than `full` may keep each workspace in both types.
  const double real = options.precision == Precision::full ? kDouble : kDouble + kFloat;
  if (m > kMaxShorterSide) {
    // The basis, its images and their partial sums, and the factors of a product.
    return real * (7 * parts + real_products(field)) * m * 4 * internal::kMaxPartialPairs;
  }
  const double factors =
      real * real_products(field) * m * std::max<double>(1.5 * m, internal::kSlabColumns);
  // ZZ*, its eigenvectors and the operator made of them; and three real squares for LAPACK. A
  // partial decomposition gives up before it needs as much.
  const double gram = (3 * real * parts + 3 * kDouble) * m * m;
  // Looser tolerances are met before the Gram matrix gets too coarse.
  const bool may_take_svd =
      options.decomposition == Decomposition::svd ||
      (options.decomposition == Decomposition::automatic &&
       options.precision != Precision::single && (options.gap || options.tolerance < 1e-5));
  // R, two sets of vectors and LAPACK's work; a complex adjoint is twice the size of its matrix.
  const double svd = (field == Field::quaternion ? 13 : 7) * kDouble * parts * m * m;
  return std::max(factors + gram, may_take_svd ? svd : 0);
}

/// Each thread keeps the factors of one strip of a product, in both precisions.
double strip_memory(double m, double n, Field field) {
  const double threads = std::min<double>(available_cores(), 1 + n / internal::kStripColumns);
  return threads * (kDouble + kFloat) * real_products(field) * internal::kStripColumns *
         (m + internal::kSlabColumns);
}

}  // namespace

void validate_size(std::size_t rows, std::size_t cols) {
  if (rows == 0 || cols == 0) {
    throw std::invalid_argument(fmt::format("the {}×{} matrix is empty", rows, cols));
  }
  if (rows > kMaxEntries / cols) {
    throw std::invalid_argument(
        fmt::format("the {}×{} matrix is past the limit of {} entries", rows, cols, kMaxEntries));
  }
}

double pcp_memory(std::size_t rows, std::size_t cols, Field field, const PcpOptions& options) {
  return pcp_memory(rows, cols, field, options, false);
}

double pcp_memory(std::size_t rows, std::size_t cols, Field field, const PcpOptions& options,
                  bool weighted) {
  const std::size_t shorter = std::min(rows, cols);
  const bool folded = internal::fold_for(rows, cols, dimension(field)).side > 0;
  const auto m =
      static_cast<double>(folded ? shorter : internal::round_up(shorter, internal::kPadding));
  const auto n = static_cast<double>(std::max(rows, cols));
  const auto parts = static_cast<double>(dimension(field));
  const double real = options.precision == Precision::single ? kFloat : kDouble;
  const double given = kDouble * parts * static_cast<double>(shorter) * n;
  const double iterate = real * parts * m * n;

  const bool has_weights = weighted || !options.weights.is_empty();
  const bool has_mask = weighted || !options.observed.is_empty();
  const double arguments = given + m * n * ((has_weights ? kDouble : 0) + (has_mask ? 1 : 0));
  const bool keeps_last = options.extrapolate && options.order == UpdateOrder::low_rank_first;
  // The Gram matrix of Y, and the factors of a product.
  const double certificate =
      (options.gap || options.precision == Precision::full ? kDouble : kFloat) * m *
      (parts * m + real_products(field) * internal::kSlabColumns);
  const double looping = (keeps_last || options.gap ? 5 : 4) * iterate + certificate +
                         (has_weights || has_mask ? real * m * n : 0) +
                         decomposition_memory(m, field, options);
  const double unpacking = given + iterate + std::max(given, iterate);
  constexpr double kSmallBuffers = 56e6;  // With what rounding the others up to huge pages adds.
  return arguments + std::max(looping, unpacking) + strip_memory(m, n, field) + kSmallBuffers;
}

}  // namespace qpcp
