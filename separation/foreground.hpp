#pragma once

#include <armadillo>
#include <optional>

// What moves in a video, from the sparse part of its frames.

namespace qpcp {

struct Foreground {
  arma::uchar_cube mask;  ///< 1 in the foreground.
  double threshold = 0;   ///< In the units of the moduli.
};

/// `moduli` has a slice for each frame, with the modulus of each pixel's sparse part.
///
/// Their roots are blurred within each frame, and compared with the root of the threshold. The root
/// keeps a few bright objects from hiding the faint ones, and the blur fills holes and drops
/// specks. Unless it is given, the threshold is Otsu's (1979) over all frames, but clear of the
/// noise.
Foreground find_foreground(arma::cube moduli, std::optional<double> threshold);

}  // namespace qpcp
