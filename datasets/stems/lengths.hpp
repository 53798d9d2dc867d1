#pragma once

#include <string>

#include "datasets/stems/song_reader.hpp"

// How files of different lengths and channels go together.

namespace qpcp {

void require_mono_or_stereo(const SongReader& reader);

/// The length for references that have been read: the shortest, or for a folder per stem the
/// longest. Says so if they differ. Throws InputError, ending with `advice`, if they are further
/// apart than `kLengthToleranceSeconds`; the tracks of a folder per stem may end anywhere.
std::size_t common_length(const SongReader& reader, const Files& files, const std::string& advice,
                          const Remarks& remark);

/// The shape of a clip by its headers. The `timed` files must cover the excerpt, and be of one
/// length. `recorded` is the mixture, if one is to be read. Throws InputError.
ClipShape clip_shape(const SongReader& reader, const Files& timed, const Files& recorded);

/// Has the excerpt read from the estimates, or returns true and has them read whole if they cover
/// just that. They keep their own rate, in which a lag is a whole number of samples.
bool fit_to_clip(SongReader& estimates, LoadSettings settings, const ClipShape& clip);

}  // namespace qpcp
