#include <cblas.h>
#include <vector>

#include "qpcp/bench/support.hpp"
#include "qpcp/compute/blas.hpp"

namespace qpcp::bench {
namespace {

/// The rate that bounds the solver: one real product of the paper's size.
template <typename Real, auto Gemm>
void time_gemm(benchmark::State& state) {
  constexpr std::size_t kRows = 706;
  constexpr std::size_t kCols = 1872;
  const std::vector<Real> a(kRows * kRows, 1);
  const std::vector<Real> b(kRows * kCols, 1);
  std::vector<Real> c(b.size());
  const SerialBlas serial;
  time_on_one_core(state, [&] {
    Gemm(CblasColMajor, CblasNoTrans, CblasNoTrans, kRows, kCols, kRows, 1, a.data(), kRows,
         b.data(), kRows, 0, c.data(), kRows);
  });
  state.counters["flops"] = {2.0 * kRows * kRows * kCols,
                             benchmark::Counter::kIsIterationInvariantRate};
}

BENCHMARK(time_gemm<float, cblas_sgemm>)->Name("gemm/single")->Unit(benchmark::kMillisecond);
BENCHMARK(time_gemm<double, cblas_dgemm>)->Name("gemm/double")->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace qpcp::bench
