#pragma once

#include "datasets/stems/song.hpp"

// A song's mixture against its stems. `audio` may be null, and the names then decide.

namespace qpcp {

/// Warns of a lag, or sets the song's `mixture_lag` and removes it from `audio`.
void find_mixture_lag(Song& song, Sketches* audio, bool align, const Remarks& remark);

/// Adds a leaf for what the mixture holds beyond the stems, or else warns if it is far from their
/// sum. Also warns of a stem that holds the voice.
void account_for_mixture(Song& song, const Sketches* audio, const Remarks& remark);

}  // namespace qpcp
