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

 private:
  /// The part of a frame that lies in the signal: window[skip + i] covers sample first + i.
  struct Overlap {
    std::size_t first;
    std::size_t skip;
    std::size_t count;
  };

  [[nodiscard]] Overlap overlap(std::size_t frame) const;
  [[nodiscard]] Samples synthesis_gains() const;

  Framing framing_;
  int rate_;
  std::size_t length_;
  std::size_t frames_ = 0;
  Samples window_;
};

}  // namespace qpcp
