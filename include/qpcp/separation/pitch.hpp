#pragma once

#include <armadillo>

#include "qpcp/audio/spectrogram.hpp"

namespace qpcp {

/// The predominant pitch, in Hz between 80 and 1000, of each frame of a bins × frames magnitude
/// spectrogram with at least one frame. Frames without a voice get a pitch too, from their
/// neighbours. The result does not depend on the spectrogram's scale.
///
/// Subharmonic summation scores every candidate pitch, and the Viterbi algorithm finds the path
/// with the most salience for the least movement, as in Ikemiya, Itoyama and Yoshii's RPCA-F0.
arma::vec track_pitch(const arma::mat& magnitude, const Grid& grid);

/// The same for a spectrogram that holds little but the voice. This tracker also counts energy
/// between the harmonics against a pitch, lets the pitch glide at no cost, and searches a second
/// time with a preference for the range that the first search found.
arma::vec track_melody(const arma::mat& magnitude, const Grid& grid);

/// The pitch that this tracker finds most salient in each frame on its own, between its candidates.
arma::vec strongest_pitch(const arma::mat& magnitude, const Grid& grid);

/// A bins × frames weight with a Gaussian tooth on every multiple of each frame's pitch (> 0).
///
/// Each tooth has mean 1 over the band nearest its harmonic, so the comb moves weight onto the
/// harmonics rather than removing it. Where the teeth are wider than their spacing (short windows,
/// high harmonics of a low voice) the pitch says nothing, and the comb flattens to 1.
arma::mat harmonic_comb(const arma::vec& pitch_hz, arma::uword bins, double bin_hz);

}  // namespace qpcp
