#pragma once

#include "qpcp/audio/spectrogram.hpp"
#include "qpcp/separation/refinement.hpp"

// This header stays only for released programs. New ones use pipeline.hpp.

namespace qpcp {

/// Returns the refined voice; the accompaniment is the mixture minus it.
///
/// The low cut, the harmonic comb and the gate multiply into one weight w ≥ 0 for each bin and
/// frame, shared by all channels so that the stereo image is kept. Without a mask the voice is
/// min(w, 1)·E. With one, w·|E| takes the place of |E|, or w·(|E| + 0.2·|A|) if the comb is on,
/// which wins back harmonics that PCP left in the low-rank part A. Time and memory are linear in
/// the number of frames.
///
/// `sparse` is PCP's sparse part E; for the real method, with the mixture's phase put back.
/// Throws std::invalid_argument if the shapes differ, the grid is not positive and finite, the low
/// cut is negative or not finite, or another stage is on: those need `Separation::render`.
Spectrogram refine_voice(const Spectrogram& mixture, const Spectrogram& sparse, const Grid& grid,
                         const Refinement& refinement);

}  // namespace qpcp
