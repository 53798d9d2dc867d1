#include "qpcp/separation/masks.hpp"

#include <algorithm>
#include <stdexcept>

namespace qpcp {
namespace {

arma::mat joint_power(const Spectrogram& spectrogram) {
  arma::mat power(arma::size(spectrogram.at(0)), arma::fill::zeros);
  for (const arma::cx_mat& channel : spectrogram) {
    power += arma::square(arma::real(channel)) + arma::square(arma::imag(channel));
  }
  return power;
}

}  // namespace

void check_same_shape(const Spectrogram& first, const Spectrogram& second) {
  if (first.empty() || first.size() != second.size()) {
    throw std::invalid_argument("spectrograms must have the same number of channels, at least one");
  }
  const auto fits = [&](const arma::cx_mat& channel) {
    return arma::size(channel) == arma::size(first.front());
  };
  if (!std::ranges::all_of(first, fits) || !std::ranges::all_of(second, fits)) {
    throw std::invalid_argument("spectrograms must have the same numbers of bins and frames");
  }
}

arma::mat joint_modulus(const Spectrogram& spectrogram) {
  return arma::sqrt(joint_power(spectrogram));
}

arma::mat binary_mask(const arma::mat& voice, const arma::mat& accompaniment) {
  return arma::conv_to<arma::mat>::from(voice > accompaniment);
}

arma::mat ratio_mask(const arma::mat& voice, const arma::mat& accompaniment) {
  arma::mat mask = voice + accompaniment;
  for (arma::uword i = 0; i < mask.n_elem; ++i) {
    mask[i] = mask[i] > 0 ? voice[i] / mask[i] : 0;
  }
  return mask;
}

Spectrogram apply_mask(const arma::mat& mask, Spectrogram spectrogram) {
  for (arma::cx_mat& channel : spectrogram) {
    channel = channel % mask;
  }
  return spectrogram;
}

Spectrogram ideal_binary_voice(const Spectrogram& mixture, const Spectrogram& voice,
                               const Spectrogram& accompaniment) {
  check_same_shape(mixture, voice);
  check_same_shape(mixture, accompaniment);
  return apply_mask(binary_mask(joint_power(voice), joint_power(accompaniment)), mixture);
}

Spectrogram ideal_wiener_voice(const Spectrogram& mixture, const Spectrogram& voice,
                               const Spectrogram& accompaniment) {
  check_same_shape(mixture, voice);
  check_same_shape(mixture, accompaniment);
  return apply_mask(ratio_mask(joint_power(voice), joint_power(accompaniment)), mixture);
}

}  // namespace qpcp
