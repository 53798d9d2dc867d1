#include "separation/internal/stereo.hpp"

#include <numeric>

#include "qpcp/separation/song.hpp"
#include "separation/internal/frames.hpp"

namespace qpcp::internal {

Spectrogram downmix(const Spectrogram& part, const Spectrogram& mixture) {
  const arma::SizeMat size = arma::size(mixture[0]);
  const arma::vec energy = sum_over_bins(
      size, [&](arma::uword bin, arma::uword frame) { return joint_power(mixture, bin, frame); });
  const arma::vec product = sum_over_bins(size, [&](arma::uword bin, arma::uword frame) {
    return inner(mixture[0].at(bin, frame), mixture[1].at(bin, frame));
  });
  const double right = is_opposed(arma::accu(energy), arma::accu(product)) ? -0.5 : 0.5;
  return as_spectrogram(tabulate(size, [&](arma::uword bin, arma::uword frame) {
    return 0.5 * part[0].at(bin, frame) + right * part[1].at(bin, frame);
  }));
}

Signal side_of(const Signal& stereo) {
  Signal side = mix({stereo.rate, {stereo.channels[0]}}, {stereo.rate, {stereo.channels[1]}}, -1);
  scale(side, 0.5);
  return side;
}

Spectrogram upmix(const arma::cx_mat& voice, const arma::cx_mat& mono, Spectrogram stereo) {
  const arma::SizeMat size = arma::size(mono);
  const arma::mat mask = tabulate(size, [&](arma::uword bin, arma::uword frame) {
    return nearest_mask(inner(voice.at(bin, frame), mono.at(bin, frame)),
                        power(mono.at(bin, frame)));
  });
  const auto correlate = [&](const arma::cx_mat& channel) {
    return sum_over_frames(size, [&](arma::uword bin, arma::uword frame) {
      // A trace of the whole mixture gives a direction to bins whose mask is 0 throughout.
      const double weight = mask.at(bin, frame) * mask.at(bin, frame) + 1e-6;
      return weight * channel.at(bin, frame) * std::conj(mono.at(bin, frame));
    });
  };
  const arma::vec whole = arma::real(correlate(mono));
  for (arma::cx_mat& channel : stereo) {
    arma::cx_vec proportion = correlate(channel);
    for (arma::uword bin = 0; bin < whole.n_elem; ++bin) {
      proportion[bin] = share_of(proportion[bin], whole[bin]);
    }
    for_each_entry(size, [&](arma::uword bin, arma::uword frame) {
      const double m = mask.at(bin, frame);
      const std::complex<double> remainder = voice.at(bin, frame) - m * mono.at(bin, frame);
      channel.at(bin, frame) = m * channel.at(bin, frame) + proportion[bin] * remainder;
    });
  }
  return stereo;
}

}  // namespace qpcp::internal

bool qpcp::has_opposite_polarity(const Signal& song) {
  return song.channels.size() == 2 &&
         internal::is_opposed(
             energy(song), std::transform_reduce(song.channels[0].begin(), song.channels[0].end(),
                                                 song.channels[1].begin(), 0.0));
}
