#include "qpcp/separation/masks.hpp"

#include <algorithm>
#include <stdexcept>

#include "qpcp/audio/stft.hpp"
#include "qpcp/separation/separator.hpp"
#include "separation/internal/frames.hpp"

namespace qpcp {
namespace {

arma::mat joint_powers(const Spectrogram& spectrogram) {
  check_same_shape(spectrogram, spectrogram);
  return internal::tabulate(arma::size(spectrogram.at(0)), [&](arma::uword bin, arma::uword frame) {
    return internal::joint_power(spectrogram, bin, frame);
  });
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
  check_same_shape(spectrogram, spectrogram);
  return internal::tabulate(arma::size(spectrogram.at(0)), [&](arma::uword bin, arma::uword frame) {
    return std::sqrt(internal::joint_power(spectrogram, bin, frame));
  });
}

arma::mat binary_mask(const arma::mat& voice, const arma::mat& accompaniment) {
  return arma::conv_to<arma::mat>::from(voice > accompaniment);
}

arma::mat ratio_mask(const arma::mat& voice, const arma::mat& accompaniment) {
  if (arma::size(voice) != arma::size(accompaniment)) {
    throw std::invalid_argument("the voice and the accompaniment must have the same size");
  }
  return internal::tabulate(arma::size(voice), [&](arma::uword bin, arma::uword frame) {
    return internal::share_of(voice.at(bin, frame),
                              voice.at(bin, frame) + accompaniment.at(bin, frame));
  });
}

Spectrogram apply_mask(const arma::mat& mask, Spectrogram spectrogram) {
  for (arma::cx_mat& channel : spectrogram) {
    if (arma::size(channel) != arma::size(mask)) {
      throw std::invalid_argument("the mask and the spectrogram must have the same size");
    }
    internal::for_each_entry(arma::size(mask), [&](arma::uword bin, arma::uword frame) {
      channel.at(bin, frame) *= mask.at(bin, frame);
    });
  }
  return spectrogram;
}

Spectrogram ideal_binary_voice(const Spectrogram& mixture, const Spectrogram& voice,
                               const Spectrogram& accompaniment) {
  check_same_shape(mixture, voice);
  check_same_shape(mixture, accompaniment);
  return apply_mask(binary_mask(joint_powers(voice), joint_powers(accompaniment)), mixture);
}

Spectrogram ideal_wiener_voice(const Spectrogram& mixture, const Spectrogram& voice,
                               const Spectrogram& accompaniment) {
  check_same_shape(mixture, voice);
  check_same_shape(mixture, accompaniment);
  return apply_mask(ratio_mask(joint_powers(voice), joint_powers(accompaniment)), mixture);
}

SourcePair separate_ideally(const Signal& mixture, const SourcePair& truth, Oracle oracle,
                            const Framing& framing) {
  const Stft stft(framing, mixture.rate, mixture.frames());
  const Spectrogram spectrogram = stft.analyse(with_channels(mixture, truth.voice.channels.size()));
  const auto mask = oracle == Oracle::binary ? ideal_binary_voice : ideal_wiener_voice;
  const Signal voice = stft.synthesise(
      mask(spectrogram, stft.analyse(truth.voice), stft.analyse(truth.accompaniment)));
  return {voice, mix(stft.synthesise(spectrogram), voice, -1)};
}

}  // namespace qpcp
