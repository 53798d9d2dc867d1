#pragma once

#include "qpcp/audio/signal.hpp"
#include "qpcp/datasets/clip.hpp"

namespace qpcp {

inline constexpr int kSyntheticRate = 22050;

/// A stereo song that depends on nothing but the seed: a bar of bass, chords and drums that
/// repeats, and a voice that sings phrases with vibrato and pauses and never repeats.
SourcePair synthesise(const SyntheticSong& song);

}  // namespace qpcp
