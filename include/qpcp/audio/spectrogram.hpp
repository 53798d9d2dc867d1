#pragma once

#include <armadillo>
#include <vector>

namespace qpcp {

/// One bins × frames matrix for each channel.
using Spectrogram = std::vector<arma::cx_mat>;

/// The distance between neighbouring rows and columns of a spectrogram.
struct Grid {
  double bin_hz;
  double frame_seconds;
};

}  // namespace qpcp
