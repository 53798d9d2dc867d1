#pragma once

#include <optional>

#include "qpcp/audio/signal.hpp"
#include "qpcp/separation/progress.hpp"
#include "qpcp/separation/refinement.hpp"
#include "qpcp/solver/limits.hpp"

namespace qpcp {

/// The defaults are the best recipe found; see docs/refinements.md.
struct SongOptions {
  Field method = Field::complex;
  double k = 1.5;
  Refinement refinement = best_refinement();
  Profile profile = Profile::fast;
  double window_seconds = 0.064;
  ProgressSink progress;
};

/// Splits a song into two parts that have its rate, length and channels, and that sum to it.
///
/// The song is analysed at no more than 22,050 Hz, so whatever lies above 11 kHz stays in the
/// accompaniment. For a stereo song the real and complex methods give a centred voice; with more
/// channels they solve each on its own. Throws std::invalid_argument for settings that do not fit.
SourcePair separate_song(const Signal& song, const SongOptions& options = {});

/// A slight overestimate of the peak bytes of `separate_song`, with the song itself.
double song_memory(int rate, std::size_t channels, std::size_t frames, const SongOptions& options);

}  // namespace qpcp
