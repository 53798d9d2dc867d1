#pragma once

#include <armadillo>

#include "qpcp/audio/contour.hpp"
#include "qpcp/audio/stft.hpp"

// Between contours and a spectrogram's frames.

namespace qpcp::internal {

inline double seconds_at(const Stft& stft, arma::uword frame) {
  return stft.first_frame_seconds() + static_cast<double>(frame) * stft.grid().frame_seconds;
}

inline arma::vec at_frames(const Contour& contour, const Stft& stft, arma::uword frames) {
  arma::vec values(frames);
  for (arma::uword frame = 0; frame < frames; ++frame) {
    values[frame] = contour.at(seconds_at(stft, frame));
  }
  return values;
}

inline Contour as_contour(const arma::vec& by_frame, const Stft& stft) {
  Contour contour{{}, {by_frame.begin(), by_frame.end()}};
  for (arma::uword frame = 0; frame < by_frame.n_elem; ++frame) {
    contour.seconds.push_back(seconds_at(stft, frame));
  }
  return contour;
}

}  // namespace qpcp::internal
