#include "base/audio/gain.hpp"

#include <cmath>

#include "qpcp/audio/stft.hpp"

namespace qpcp {

FittedGain fit_gain(const Signal& whole, const Signal& part) {
  constexpr int kRounds = 10;
  constexpr arma::uword kSegments = 16;
  if (is_silent(whole) || is_silent(part)) {
    return {};
  }
  const Stft stft({.window = 512, .hop = 256}, whole.rate, whole.frames());
  const auto bins_of = [&](const Signal& signal) {
    arma::cx_mat bins;
    for (const arma::cx_mat& channel : stft.analyse(signal)) {
      bins = arma::join_cols(bins, channel);
    }
    return arma::cx_vec(arma::vectorise(bins));
  };
  const arma::cx_vec x = bins_of(whole);
  const arma::cx_vec s = bins_of(part);
  const arma::vec products = arma::real(arma::conj(s) % x);
  const arma::vec powers = arma::real(arma::conj(s) % s);
  const arma::vec whole_powers = arma::real(arma::conj(x) % x);
  const double floor = 1e-8 * arma::mean(whole_powers);

  // Iteratively reweighted least squares.
  arma::vec weights(x.n_elem, arma::fill::ones);
  double gain = 0;
  for (int round = 0; round < kRounds; ++round) {
    gain = arma::accu(weights % products) / arma::accu(weights % powers);
    weights = 1 / arma::sqrt(arma::abs(whole_powers - 2 * gain * products + gain * gain * powers) +
                             floor);
  }

  // Neighbouring bins are not independent, so the error is from the scatter among long segments.
  // The objective's curvature is half of what its weights suggest.
  const arma::vec pulls = weights % (products - gain * powers);
  const arma::rowvec by_segment =
      arma::sum(arma::reshape(pulls, pulls.n_elem / kSegments, kSegments));
  return {gain, 2 * std::sqrt(arma::accu(arma::square(by_segment))) / arma::accu(weights % powers)};
}

}  // namespace qpcp
