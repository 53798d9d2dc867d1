#include "separation/internal/treble.hpp"

#include "qpcp/audio/resample.hpp"
#include "separation/internal/frames.hpp"

namespace qpcp::internal {

Treble::Treble(const Stft& stft, const Spectrogram& mixture, const Spectrogram& voice)
    : share_(mixture[0].n_cols),
      first_frame_seconds_(stft.first_frame_seconds()),
      frame_seconds_(stft.grid().frame_seconds) {
  const arma::uword bins = mixture[0].n_rows;
  for_each_frame(share_.n_elem, [&](arma::uword frame) {
    double part = 0;
    double whole = 0;
    for (std::size_t channel = 0; channel < mixture.size(); ++channel) {
      for (arma::uword bin = 2 * bins / 3; bin < bins; ++bin) {
        part += inner(voice[channel].at(bin, frame), mixture[channel].at(bin, frame));
        whole += power(mixture[channel].at(bin, frame));
      }
    }
    share_[frame] = nearest_mask(part, whole);
  });
}

void Treble::add_share(Samples& sum, const Samples& term, int rate, double sign) const {
  const double step = 1 / (rate * frame_seconds_);
  const double start = -first_frame_seconds_ / frame_seconds_;
  const arma::uword last = share_.n_elem - 1;
  for (std::size_t i = 0; i < sum.size(); ++i) {
    const double position = std::max(start + static_cast<double>(i) * step, 0.0);
    const arma::uword before = std::min(static_cast<arma::uword>(position), last);
    const double rise = share_[std::min(before + 1, last)] - share_[before];
    sum[i] += sign * (share_[before] + rise * (position - static_cast<double>(before))) * term[i];
  }
}

Signal Treble::extend(Signal voice, const Signal& analysed, const Signal& song) const {
  // The treble is song − raise(analysed). The share changes slowly, so it commutes with raising the
  // rate, and raise(voice − share·analysed) + share·song needs only one resampling.
  parallel_for(voice.channels.size(), [&](std::size_t channel) {
    Samples& samples = voice.channels[channel];
    add_share(samples, analysed.channels[channel], analysed.rate, -1);
    samples = resample(samples, analysed.rate, song.rate);
    samples.resize(song.frames());
    add_share(samples, song.channels[channel], song.rate, 1);
  });
  voice.rate = song.rate;
  return voice;
}

}  // namespace qpcp::internal
