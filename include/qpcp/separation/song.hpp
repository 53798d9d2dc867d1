#pragma once

#include <optional>

#include "qpcp/audio/signal.hpp"
#include "qpcp/separation/progress.hpp"
#include "qpcp/separation/recipe.hpp"
#include "qpcp/solver/limits.hpp"

namespace qpcp {

/// The defaults are the recipe that separates best; see docs/refinements.md.
struct SongOptions {
  Field method = Field::real;
  double k = 1.5;
  Refinement refinement = parse_recipe(kDefaultRecipe);
  Profile profile = Profile::fast;
  /// Rounded to a number of samples whose FFT is quick.
  double window_seconds = 0.064;
  ProgressSink progress;
};

/// Splits a song into two parts that have its rate, length and channels, and that sum to it.
///
/// The song is analysed at no more than 22,050 Hz; what lies higher is shared out like the top of
/// that band. The real and complex methods find a stereo song's voice in the mean of its channels,
/// and put it back in its place in the image. With more channels they solve each on its own.
/// Throws std::invalid_argument for settings that do not fit.
SourcePair separate_song(const Signal& song, const SongOptions& options = {});

/// Whether the song is stereo with one channel inverted, so that the mean of the two would cancel
/// the voice. `separate_song` then looks for the voice in their difference.
bool has_opposite_polarity(const Signal& song);

/// An overestimate of the peak bytes of `separate_song`, with the song itself.
double song_memory(int rate, std::size_t channels, std::size_t frames, const SongOptions& options);

}  // namespace qpcp
