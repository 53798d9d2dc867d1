#include "solver/internal/entrywise.hpp"

namespace qpcp::internal {
namespace {

template <typename Real>
QPCP_MULTIVERSIONED double dot_kernel(const Real* a, const Real* b, Index count) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (Index i = 0; i < count; ++i) {
    sum += static_cast<double>(a[i]) * static_cast<double>(b[i]);
  }
  return sum;
}

}  // namespace

template <typename Real>
double real_dot(const Real* a, const Real* b, Index count) {
  return dot_kernel(a, b, count);
}

template <typename Real>
void set_sum(View<Real> out, double a, View<Real> x, double b, View<Real> y) {
  for_each_column(x.cols, [&](Index col) {
    for (Index part = 0; part < x.parts; ++part) {
      std::transform(x.column(col, part), x.column(col, part) + x.rows, y.column(col, part),
                     out.column(col, part),
                     [a, b](Real u, Real v) { return static_cast<Real>(a * u + b * v); });
    }
  });
}

template <typename Real>
void shrink_entries_in_place(View<Real> z, double tau) {
  with_parts(z.parts, [&](auto parts) {
    for_each_column(z.cols, [&](Index col) {
      for (Index row = 0; row < z.rows; ++row) {
        const Real modulus = entry_modulus<parts>([&](Index part) { return z(row, col, part); });
        const Real factor = modulus > tau ? (modulus - tau) / modulus : 0;
        for (Index part = 0; part < parts; ++part) {
          z(row, col, part) *= factor;
        }
      }
    });
  });
}

template double real_dot(const float*, const float*, Index);
template double real_dot(const double*, const double*, Index);
template void set_sum(View<float>, double, View<float>, double, View<float>);
template void set_sum(View<double>, double, View<double>, double, View<double>);
template void shrink_entries_in_place(View<double>, double);

}  // namespace qpcp::internal
