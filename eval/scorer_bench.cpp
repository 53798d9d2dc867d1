#include <optional>

#include "qpcp/eval/bss_eval.hpp"
#include "tests/bench_support.hpp"

namespace qpcp::bench {
namespace {

/// Two estimates of 30 s: the source criteria for one channel, the image criteria for two. With
/// `shared`, the references are prepared beforehand, as they are for all but a clip's first method.
void time_scorer(benchmark::State& state) {
  const auto channels = static_cast<std::size_t>(state.range(0));
  const SourcePair song = song_of(30);
  const std::vector truth{with_channels(song.voice, channels),
                          with_channels(song.accompaniment, channels)};
  const std::vector estimates{mix(truth[0], truth[1], 0.2), mix(truth[1], truth[0], 0.2)};
  std::optional<ReferenceSet> references(truth);
  time_on_one_core(state, [&] {
    if (state.range(1) == 0) {
      references.emplace(truth);
    }
    for (std::size_t source = 0; source < truth.size(); ++source) {
      bss_eval(*references, source, estimates[source],
               channels == 1 ? Criteria::sources : Criteria::images);
    }
  });
}

BENCHMARK(time_scorer)
    ->Name("bss_eval")
    ->ArgNames({"channels", "shared"})
    ->ArgsProduct({{1, 2}, {0, 1}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace qpcp::bench
