#include <array>

#include "qpcp/audio/stft.hpp"
#include "qpcp/solver/limits.hpp"
#include "qpcp/solver/pcp.hpp"
#include "qpcp/solver/proximal.hpp"
#include "tests/bench_support.hpp"

// The first argument of each benchmark is the number of real parts: 1, 2 or 4.

namespace qpcp::bench {
namespace {

const std::vector<std::int64_t> kAllParts{1, 2, 4};

/// Calls `work` with the two matrices as one of the field that has this many parts.
template <typename Work>
void in_field(std::int64_t parts, const Spectrogram& planes, const Work& work) {
  if (parts == 1) {
    work(arma::mat(arma::abs(planes[0])));
  } else if (parts == 2) {
    work(planes[0]);
  } else {
    work(QuaternionMatrix{planes[0], planes[1]});
  }
}

/// Of full rank, and of the size of a 30 s clip.
Spectrogram gaussian_planes() {
  arma::arma_rng::set_seed(1);
  return {arma::randn<arma::cx_mat>(706, 1872), arma::randn<arma::cx_mat>(706, 1872)};
}

void time_entry_shrinkage(benchmark::State& state) {
  in_field(state.range(0), gaussian_planes(),
           [&](const auto& z) { time_on_one_core(state, [&] { shrink_entries(z, 1); }); });
}

void time_singular_shrinkage(benchmark::State& state) {
  const Decomposition path = state.range(1) == 0 ? Decomposition::gram : Decomposition::svd;
  in_field(state.range(0), gaussian_planes(), [&](const auto& z) {
    time_on_one_core(state, [&] { shrink_singular_values(z, 1, path); });
  });
}

void time_solver(benchmark::State& state) {
  const Signal mixture = mixture_of(state.range(1));
  PcpOptions options = profile_options(state.range(2) == 0 ? Profile::exact : Profile::fast);
  options.k = 1.5;
  in_field(state.range(0), Stft(kPaperFraming, mixture.rate, mixture.frames()).analyse(mixture),
           [&](const auto& x) {
             time_on_one_core(state, [&] {
               state.counters["rounds"] =
                   static_cast<double>(pcp(x, options).summary.iterations.size());
             });
           });
}

/// A matrix of rank 10, with outliers in 5% of its entries. Noise makes it of full rank.
Spectrogram planted_planes(std::int64_t parts, arma::uword rows, arma::uword cols, double noise) {
  constexpr arma::uword kRank = 10;
  arma::arma_rng::set_seed(1);
  const arma::mat right = arma::randn(kRank, cols);
  const arma::mat scale =
      noise + 30 * arma::conv_to<arma::mat>::from(arma::randu(rows, cols) < 0.05);
  const auto part = [&](std::int64_t index) {
    return index < parts ? arma::mat(arma::randn(rows, kRank) * right +
                                     scale % (arma::randu(rows, cols) - 0.5))
                         : arma::mat(rows, cols);
  };
  return {arma::cx_mat(part(0), part(1)), arma::cx_mat(part(2), part(3))};
}

void time_planted(benchmark::State& state, const Spectrogram& planes, const PcpOptions& options) {
  const auto time = [&](const auto& x) {
    time_on_one_core(state, [&] {
      const PcpSummary summary = pcp(x, options).summary;
      state.counters["rounds"] = static_cast<double>(summary.iterations.size());
      state.counters["rank"] = static_cast<double>(summary.iterations.back().rank);
    });
  };
  if (state.range(0) == 1) {
    time(arma::mat(arma::real(planes[0])));
  } else {
    in_field(state.range(0), planes, time);
  }
}

void time_size(benchmark::State& state) {
  const arma::uword side = state.range(1);
  time_planted(state, planted_planes(state.range(0), side, side, state.range(2) == 0 ? 0 : 1),
               profile_options(Profile::exact));
}

/// Each side doubles while a solve takes a few seconds at most.
void add_sizes(benchmark::internal::Benchmark* suite) {
  for (const std::int64_t full_rank : {0, 1}) {
    for (const std::int64_t parts : kAllParts) {
      const std::int64_t largest =
          full_rank == 0 ? (parts == 4 ? 1000 : 2000) : (parts == 1 ? 1000 : 500);
      for (std::int64_t side = 125; side <= largest; side *= 2) {
        suite->Args({parts, side, full_rank});
      }
    }
  }
}

/// A tall matrix, as from video: plain, with weights, and with a fifth of it missing.
void time_entries(benchmark::State& state) {
  constexpr arma::uword kRows = 3000;
  constexpr arma::uword kCols = 300;
  const Spectrogram planes = planted_planes(state.range(0), kRows, kCols, 0);
  PcpOptions options = profile_options(Profile::exact);
  if (state.range(1) != 0) {
    options.weights = 0.8 + 0.4 * arma::randu(kRows, kCols);
  }
  if (state.range(2) != 0) {
    options.observed = arma::conv_to<arma::uchar_mat>::from(arma::randu(kRows, kCols) < 0.8);
  }
  time_planted(state, planes, options);
}

/// The rate of each step of a full-rank round, counting the real operations that its algorithm
/// needs. Divide by a product's rate for the share of the machine that is reached.
void time_steps(benchmark::State& state) {
  constexpr int kRounds = 4;
  PcpOptions options;
  options.precision = state.range(1) == 0 ? Precision::full : Precision::single;
  options.decomposition = Decomposition::gram;
  options.k = 1000;
  options.mu0_scale = 50;
  options.rho = 1;
  options.tolerance = kSinglePrecisionTolerance;
  options.max_iterations = kRounds;
  PcpSummary summary;
  in_field(state.range(0), gaussian_planes(), [&](const auto& x) {
    time_on_one_core(state, [&] { summary = pcp(x, options).summary; });
  });

  constexpr double kM = 706;
  constexpr double kN = 1872;
  const auto parts = static_cast<double>(state.range(0));
  const double products = std::array{1, 3, 8}.at(state.range(0) / 2);
  const auto rounds = static_cast<double>(summary.iterations.size());
  const SolverTimings& seconds = summary.timings;
  // The spectral norm takes one more Gram matrix and reduction.
  state.counters["gram"] = (rounds + 1) * products * kM * kM * kN / seconds.gram;
  state.counters["reduce"] =
      (rounds + 1) * (parts * parts + products) * 2 / 3 * kM * kM * kM / seconds.reduce;
  state.counters["eigen"] = rounds * products * 2 * kM * kM * kM / seconds.eigen;
  state.counters["rebuild"] = rounds * products * kM * kM * (kM + 2 * kN) / seconds.rebuild;
}

BENCHMARK(time_entry_shrinkage)
    ->Name("shrink_entries")
    ->ArgNames({"parts"})
    ->ArgsProduct({kAllParts})
    ->Unit(benchmark::kMillisecond);
BENCHMARK(time_singular_shrinkage)
    ->Name("shrink_singular_values")
    ->ArgNames({"parts", "svd"})
    ->ArgsProduct({kAllParts, {0, 1}})
    ->Unit(benchmark::kMillisecond);
BENCHMARK(time_solver)
    ->Name("pcp")
    ->ArgNames({"parts", "seconds", "fast"})
    ->ArgsProduct({kAllParts, {2, 10, 30}, {0, 1}})
    ->Unit(benchmark::kMillisecond);
BENCHMARK(time_size)
    ->Name("size")
    ->ArgNames({"parts", "side", "full_rank"})
    ->Apply(add_sizes)
    ->Unit(benchmark::kMillisecond);
BENCHMARK(time_entries)
    ->Name("entries")
    ->ArgNames({"parts", "weights", "missing"})
    ->Args({1, 0, 0})
    ->Args({1, 1, 0})
    ->Args({1, 0, 1})
    ->Args({4, 1, 1})
    ->Unit(benchmark::kMillisecond);
BENCHMARK(time_steps)
    ->Name("steps")
    ->ArgNames({"parts", "single"})
    ->ArgsProduct({kAllParts, {0, 1}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace qpcp::bench
