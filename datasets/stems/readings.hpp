#pragma once

#include "datasets/stems/song.hpp"
#include "qpcp/stems/track_files.hpp"

// Names that can be read in more than one way. Identical names and maps are believed; otherwise the
// audio must clearly choose. `audio` holds the references and then the estimates.

namespace qpcp {

/// Takes two mono files such as guitar.L and guitar.R for the channels of one stem, unless the
/// mixture is mono too.
void join_channels(TrackFiles& track);

/// They may also be two mono stems, so the mixture, or else the other side, must bear that out.
void confirm_channels(Song& song, const std::vector<Stem>& estimates, const Sketches& audio,
                      const Remarks& remark);

/// Raises a doubt about a reference such as "Vocals (Bass)", which may or may not be the voice. The
/// estimates have no say in that, or a system's mistake would become the truth.
void doubt_unclear_names(Song& song, const std::vector<Stem>& estimates);

/// Relabels an estimate such as "Bass Line_vocals" as the stem that it is like. Throws Unsettled.
void choose_reading(const Song& song, Stem& estimate, std::size_t place, const Sketches& audio,
                    const Remarks& remark);

}  // namespace qpcp
