#pragma once

#include "qpcp/audio/framing.hpp"
#include "qpcp/audio/signal.hpp"
#include "qpcp/audio/spectrogram.hpp"

namespace qpcp {

/// The short-time Fourier transform for signals of one rate and length.
class Stft {
 public:
  /// Throws std::invalid_argument if the framing is out of range or gives no frame.
  Stft(const Framing& framing, int rate, std::size_t length);

  [[nodiscard]] Spectrogram analyse(const Signal& signal) const;
  [[nodiscard]] Signal synthesise(const Spectrogram& spectrogram) const;
  [[nodiscard]] Grid grid() const;

  /// The time at the centre of the first frame.
  [[nodiscard]] double first_frame_seconds() const;

 private:
  /// The part of a frame that lies in the signal: window[skip + i] covers sample first + i.
  struct Overlap {
    std::size_t first;
    std::size_t skip;
    std::size_t count;
  };

  [[nodiscard]] Overlap overlap(std::size_t frame) const;
  [[nodiscard]] Samples synthesis_gains(std::size_t begin, std::size_t end) const;
  void synthesise_range(const arma::cx_mat& spectra, std::size_t begin, std::size_t end,
                        Samples& out) const;

  /// Calls `visit(frame, overlap)`, in order, for the frames' parts within samples [begin, end).
  template <typename Visit>
  void for_each_overlap(std::size_t begin, std::size_t end, const Visit& visit) const;

  Framing framing_;
  int rate_;
  std::size_t length_;
  std::size_t frames_ = 0;
  Samples window_;
};

/// A padded framing with a hop of a quarter window, and the window nearest to this duration whose
/// FFT is quick. Throws std::invalid_argument unless it has from 2 to 2³⁰ samples.
Framing quick_framing(double window_seconds, int rate);

}  // namespace qpcp
