#pragma once

#include <benchmark/benchmark.h>

#include "qpcp/audio/framing.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/datasets/synthetic.hpp"

// Benchmarks run on one core, and on synthetic songs: compare_speed.py times real recordings.

namespace qpcp::bench {

inline constexpr Framing kPaperFraming{1411, 352.75, Edges::whole_frames};

inline SourcePair song_of(std::int64_t seconds) {
  return synthesise({1, static_cast<double>(seconds)});
}

inline Signal mixture_of(std::int64_t seconds) {
  const SourcePair song = song_of(seconds);
  return mix(song.voice, song.accompaniment);
}

template <typename Work>
void time_on_one_core(benchmark::State& state, const Work& work) {
  with_cores(1, [&] {
    for ([[maybe_unused]] const auto repetition : state) {
      work();
    }
  });
}

}  // namespace qpcp::bench
