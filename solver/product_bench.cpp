#include <cblas.h>
#include <limits>
#include <utility>

#include "qpcp/compute/blas.hpp"
#include "qpcp/compute/stopwatch.hpp"
#include "solver/internal/entrywise.hpp"
#include "solver/internal/product.hpp"
#include "tests/bench_support.hpp"

// The solver's two large products at the paper's size, by its own kernel and through OpenBLAS. Both
// sides make a complex or quaternion product of 3 or 8 real ones.

namespace qpcp::bench {
namespace {

using internal::Index;
using internal::Planar;
using internal::View;

constexpr Index kProductRows = 706;
constexpr Index kProductCols = 1872;

template <typename Real>
View<Real> part_of(View<Real> x, Index part) {
  return {x.column(0, part), x.rows, x.cols, 1, x.parts * x.stride};
}

template <typename Real>
Planar<Real> filled(Index rows, Index cols, Index parts) {
  Planar<Real> matrix;
  const View<Real> x = matrix.resize(rows, cols, parts);
  for (Index at = 0; at < x.stride * cols * parts; ++at) {
    x.data[at] = static_cast<Real>(at * at % 251) / 251;
  }
  return matrix;
}

/// C = AB, or with `gram` the lower triangle of AA*, where B is A.
template <typename Real, auto Gemm, auto Syrk>
class BlasProduct {
 public:
  void operator()(View<Real> a, View<Real> b, View<Real> c, bool gram) {
    if (c.parts == 1) {
      return gram ? Syrk(CblasColMajor, CblasLower, CblasNoTrans, number(a.rows), number(a.cols), 1,
                         a.data, number(a.stride), 0, c.data, number(c.stride))
                  : real_product(a, b, c, CblasNoTrans);
    }
    std::array<double, internal::kMaxParts> written{};
    const View<Real> product = product_.resize(c.rows, c.cols, 1);
    for (const auto& [left, right, result] : internal::bilinear_algorithm(c.parts)) {
      const View<Real> u = factor(a, left, false, left_);
      const View<Real> v = factor(b, right, gram, right_);
      gram ? lower_triangle(u, v, product) : real_product(u, v, product, CblasNoTrans);
      for (Index part = 0; part < c.parts; ++part) {
        if (result[part] != 0) {
          internal::set_sum(part_of(c, part), std::exchange(written[part], 1), part_of(c, part),
                            result[part], product);
        }
      }
    }
  }

 private:
  static blasint number(Index size) { return static_cast<blasint>(size); }

  static void real_product(View<Real> a, View<Real> b, View<Real> c, CBLAS_TRANSPOSE of_b) {
    Gemm(CblasColMajor, CblasNoTrans, of_b, number(c.rows), number(c.cols), number(a.cols), 1,
         a.data, number(a.stride), b.data, number(b.stride), 0, c.data, number(c.stride));
  }

  /// Of UVᵀ, by strips, since this OpenBLAS may have no gemmt.
  static void lower_triangle(View<Real> u, View<Real> v, View<Real> c) {
    for (Index first = 0; first < c.cols; first += internal::kStripColumns) {
      const Index width = std::min(internal::kStripColumns, c.cols - first);
      real_product(u.block(first, 0, u.rows - first, u.cols), v.block(first, 0, width, v.cols),
                   c.block(first, first, c.rows - first, width), CblasTrans);
    }
  }

  /// A weighted sum of at most two of X's parts.
  static View<Real> factor(View<Real> x, const internal::RealProduct::Weights& weights,
                           bool conjugate, Planar<Real>& sum) {
    std::vector<std::pair<double, View<Real>>> terms;
    for (Index part = 0; part < x.parts; ++part) {
      if (weights[part] != 0) {
        terms.emplace_back(weights[part] * (conjugate ? internal::conjugate_sign(part) : 1),
                           part_of(x, part));
      }
    }
    if (terms.size() == 1 && terms[0].first == 1) {
      return terms[0].second;
    }
    internal::set_sum(sum.resize(x.rows, x.cols, 1), terms[0].first, terms[0].second,
                      terms.size() > 1 ? terms[1].first : 0, terms.back().second);
    return sum.view();
  }

  Planar<Real> left_;
  Planar<Real> right_;
  Planar<Real> product_;
};

/// The two sides take turns, and each counts at its best, so that a busy host favours neither.
template <typename Real, auto Gemm, auto Syrk>
void time_product(benchmark::State& state) {
  const Index parts = state.range(0);
  const bool gram = state.range(1) != 0;
  const Planar<Real> a = filled<Real>(kProductRows, gram ? kProductCols : kProductRows, parts);
  const Planar<Real> b = filled<Real>(kProductRows, kProductCols, parts);
  std::array<Planar<Real>, 2> results;
  const Index cols = gram ? kProductRows : kProductCols;
  const View<Real> ours = results[0].zeros(kProductRows, cols, parts);
  const View<Real> theirs = results[1].zeros(kProductRows, cols, parts);

  const SerialBlas serial;
  internal::Multiplier multiplier;
  BlasProduct<Real, Gemm, Syrk> through_blas;
  double kernel = std::numeric_limits<double>::infinity();
  double blas = kernel;
  time_on_one_core(state, [&] {
    internal::set_sum(ours, 0, ours, 0, ours);
    Stopwatch watch;
    gram ? multiplier.add_gram(a.view(), ours)
         : multiplier.multiply(plain(a.view()), plain(b.view()), ours);
    kernel = std::min(kernel, watch.lap());
    through_blas(a.view(), b.view(), theirs, gram);
    blas = std::min(blas, watch.lap());
  });
  const auto corner = [&](View<Real> c) { return c(kProductRows - 1, 0, parts - 1); };
  if (std::abs(corner(ours) - corner(theirs)) > 1e-4 * std::abs(ours(0, 0))) {
    state.SkipWithError("the two products differ");
  }
  const auto operations =
      static_cast<double>(internal::bilinear_algorithm(parts).size() * (gram ? 1 : 2) *
                          kProductRows * kProductRows * kProductCols);
  state.counters["kernel"] = operations / kernel;
  state.counters["OpenBLAS"] = operations / blas;
  state.counters["ratio"] = blas / kernel;
}

void add_products(benchmark::internal::Benchmark* suite) {
  suite->ArgNames({"parts", "gram"})
      ->ArgsProduct({{1, 2, 4}, {0, 1}})
      ->Iterations(8)
      ->Unit(benchmark::kMillisecond);
}

BENCHMARK(time_product<float, cblas_sgemm, cblas_ssyrk>)
    ->Name("product/single")
    ->Apply(add_products);
BENCHMARK(time_product<double, cblas_dgemm, cblas_dsyrk>)
    ->Name("product/double")
    ->Apply(add_products);

}  // namespace
}  // namespace qpcp::bench
