#include "qpcp/eval/toeplitz.hpp"

#include <algorithm>
#include <cmath>

#include "qpcp/compute/multiversion.hpp"

// With Z the shift down by one block, T − ZTZ' = GG' − HH' for two n×p generators. Rotations that
// keep this difference clear a row of both but for one entry; that entry's column is then a column
// of L, and shifting it by Z gives the generators of the Schur complement.

namespace qpcp {
namespace {

using Generator = std::vector<std::vector<double>>;

/// A Givens rotation that zeroes b[0].
QPCP_MULTIVERSIONED void rotate_onto(double* a, double* b, std::size_t count) {
  const double radius = std::copysign(std::hypot(a[0], b[0]), a[0]);
  const double cosine = a[0] / radius;
  const double sine = b[0] / radius;
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    const double rotated = cosine * a[i] + sine * b[i];
    b[i] = cosine * b[i] - sine * a[i];
    a[i] = rotated;
  }
}

/// A hyperbolic rotation that zeroes h[0]. Computing h from the new g is what makes it stable.
QPCP_MULTIVERSIONED void rotate_hyperbolically(double* g, double* h, std::size_t count) {
  const double ratio = h[0] / g[0];
  const double shrink = std::sqrt((1 - ratio) * (1 + ratio));
  const double stretch = 1 / shrink;
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    g[i] = stretch * (g[i] - ratio * h[i]);
    h[i] = shrink * h[i] - ratio * g[i];
  }
}

/// Rotates a row of the generator into its first column.
void gather_row(Generator& generator, std::size_t row) {
  for (std::size_t col = 1; col < generator.size(); ++col) {
    if (generator[col][row] != 0) {
      rotate_onto(&generator[0][row], &generator[col][row], generator[0].size() - row);
    }
  }
}

/// Turns T's first block column into L's, which is the first G.
bool factor_first_block(Generator& columns) {
  for (std::size_t col = 0; col < columns.size(); ++col) {
    std::vector<double>& column = columns[col];
    for (std::size_t earlier = 0; earlier < col; ++earlier) {
      std::transform(
          column.begin(), column.end(), columns[earlier].begin(), column.begin(),
          [weight = columns[earlier][col]](double x, double y) { return x - weight * y; });
    }
    if (!(column[col] > 0)) {
      return false;
    }
    std::fill_n(column.begin(), col, 0);
    std::transform(column.begin(), column.end(), column.begin(),
                   [root = std::sqrt(column[col])](double x) { return x / root; });
  }
  return true;
}

}  // namespace

bool factor_block_toeplitz(std::vector<std::vector<double>> columns, double* packed) {
  Generator& g = columns;
  if (!factor_first_block(g)) {
    return false;
  }
  const std::size_t block = g.size();
  const std::size_t size = g[0].size();
  Generator h = g;
  for (std::vector<double>& column : h) {
    std::fill_n(column.begin(), block, 0);
  }
  for (std::size_t row = 0; row < size; ++row) {
    const std::size_t count = size - row;
    gather_row(g, row);
    gather_row(h, row);
    double* pivot = &g[0][row];
    if (!(std::abs(h[0][row]) < std::abs(*pivot))) {
      return false;
    }
    rotate_hyperbolically(pivot, &h[0][row], count);
    std::copy_n(pivot, count, packed);
    const std::size_t shift = std::min(block, count);
    std::copy_n(packed, count - shift, std::fill_n(pivot, shift, 0.0));
    packed += count;
  }
  return true;
}

}  // namespace qpcp
