#include "qpcp/audio/stft.hpp"
#include "tests/bench_support.hpp"

namespace qpcp::bench {
namespace {

void time_stft(benchmark::State& state) {
  const Signal signal = to_mono(mixture_of(30));
  const std::int64_t window = state.range(0);
  const Stft stft({static_cast<std::size_t>(window), static_cast<double>(window) / 4}, signal.rate,
                  signal.frames());
  const Spectrogram spectrogram = stft.analyse(signal);
  time_on_one_core(state, [&] {
    if (state.range(1) == 0) {
      benchmark::DoNotOptimize(stft.analyse(signal));
    } else {
      benchmark::DoNotOptimize(stft.synthesise(spectrogram));
    }
  });
}

BENCHMARK(time_stft)
    ->Name("stft")
    ->ArgNames({"window", "inverse"})
    ->ArgsProduct({{1024, 1411}, {0, 1}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace qpcp::bench
