#include "separation/internal/odds.hpp"

#include "separation/internal/frames.hpp"

namespace qpcp::internal {

arma::vec moving_mean(const arma::vec& values, double seconds, const Grid& grid) {
  arma::vec means(values.n_elem);
  for (arma::uword frame = 0; frame < values.n_elem; ++frame) {
    means[frame] =
        arma::mean(values(frames_around(frame, seconds, grid.frame_seconds, values.n_elem)));
  }
  return means;
}

arma::vec shares_of(arma::vec parts, const arma::vec& wholes) {
  std::ranges::transform(parts, wholes, parts.begin(), share_of<double>);
  return parts;
}

arma::vec summed_moduli(const arma::cx_mat& x, arma::uword first_bin, arma::uword end_bin) {
  return sum_over_bins(
      arma::size(end_bin - first_bin, x.n_cols),
      [&](arma::uword bin, arma::uword frame) { return modulus(x.at(first_bin + bin, frame)); });
}

arma::mat local_odds(const arma::cx_mat& mixture, const arma::cx_mat& voice, const Grid& grid) {
  constexpr double kLocalSeconds = 0.064;
  arma::mat odds;
  allocate(odds, mixture.n_rows, mixture.n_cols);
  for_each_frame(odds.n_cols, [&](arma::uword frame) {
    const arma::span around = frames_around(frame, kLocalSeconds, grid.frame_seconds, odds.n_cols);
    for (arma::uword bin = 0; bin < odds.n_rows; ++bin) {
      double voice_power = 0;
      double rest_power = 0;
      for (arma::uword other = around.a; other <= around.b; ++other) {
        voice_power += power(voice.at(bin, other));
        rest_power += power(mixture.at(bin, other) - voice.at(bin, other));
      }
      odds.at(bin, frame) = amplitude_odds(voice_power, rest_power);
    }
  });
  return odds;
}

arma::vec above_bass(arma::uword bins, const Grid& grid) {
  constexpr double kBassHz = 180;
  const arma::vec rise =
      arma::pow(arma::regspace(0, static_cast<double>(bins - 1)) * (grid.bin_hz / kBassHz), 4);
  return rise / (1 + rise);
}

arma::vec phrase_level(const arma::cx_mat& voice, const Grid& grid) {
  constexpr double kPhraseSeconds = 0.64;
  const arma::vec level = moving_mean(summed_moduli(voice, 0, voice.n_rows), kPhraseSeconds, grid);
  // Weighted by itself, the mean does not sink when a song has long instrumental passages.
  return level * share_of(arma::accu(level), arma::accu(arma::square(level)));
}

}  // namespace qpcp::internal
