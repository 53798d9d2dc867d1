#include "qpcp/separation/separator.hpp"

#include <fmt/core.h>
#include <stdexcept>

#include "qpcp/audio/stft.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/separation/masks.hpp"
#include "qpcp/separation/refine.hpp"
#include "qpcp/solver/pcp.hpp"

namespace qpcp {
namespace {

/// Sets `sparse` to the sparse part of `mixture`, which is lent to the solver and then given back.
PcpSummary solve_for_sparse(Spectrogram& mixture, Field method, const PcpOptions& options,
                            Spectrogram& sparse) {
  if (method == Field::real) {
    arma::mat magnitude(arma::size(mixture[0]), arma::fill::none);
    std::transform(mixture[0].begin(), mixture[0].end(), magnitude.begin(),
                   [](std::complex<double> z) { return std::sqrt(std::norm(z)); });
    PcpResult<arma::mat> result = pcp(magnitude, options);
    arma::cx_mat& voice = sparse.emplace_back(mixture[0]);
    for (arma::uword i = 0; i < voice.n_elem; ++i) {
      voice[i] = magnitude[i] > 0 ? voice[i] * (result.sparse[i] / magnitude[i]) : result.sparse[i];
    }
    return std::move(result.summary);
  }
  if (method == Field::complex) {
    PcpResult<arma::cx_mat> result = pcp(mixture[0], options);
    sparse.push_back(std::move(result.sparse));
    return std::move(result.summary);
  }
  QuaternionMatrix x{std::move(mixture[0]), std::move(mixture[1])};
  PcpResult<QuaternionMatrix> result = pcp(x, options);
  mixture[0] = std::move(x.p);
  mixture[1] = std::move(x.q);
  sparse.resize(2);
  sparse[0] = std::move(result.sparse.p);
  sparse[1] = std::move(result.sparse.q);
  return std::move(result.summary);
}

SourcePair render_voice_and_rest(const Stft& stft, const Spectrogram& mixture,
                                 const Spectrogram& voice) {
  Spectrogram rest = mixture;
  for (std::size_t channel = 0; channel < rest.size(); ++channel) {
    rest[channel] -= voice[channel];
  }
  SourcePair parts;
  parallel_for(2, [&](std::size_t part) {
    (part == 0 ? parts.voice : parts.accompaniment) = stft.synthesise(part == 0 ? voice : rest);
  });
  return parts;
}

}  // namespace

struct Separation::Spectra {
  Stft stft;
  Spectrogram mixture;
  Spectrogram sparse;
};

Separation::Separation(const Signal& mixture, Field method, const Framing& framing,
                       const PcpOptions& options)
    : spectra_(new Spectra{Stft(framing, mixture.rate, mixture.frames()), {}, {}}) {
  if (method == Field::quaternion && mixture.channels.size() != 2) {
    throw std::invalid_argument(
        fmt::format("the quaternion method needs two channels, but the mixture has {}",
                    mixture.channels.size()));
  }
  const Stopwatch watch;
  spectra_->mixture = method == Field::quaternion ? spectra_->stft.analyse(mixture)
                                                  : spectra_->stft.analyse(to_mono(mixture));
  analysis_seconds_ = watch.seconds();
  summary_ = solve_for_sparse(spectra_->mixture, method, options, spectra_->sparse);
}

Separation::~Separation() = default;

SourcePair Separation::render(const Refinement& refinement) const {
  const auto& [stft, mixture, sparse] = *spectra_;
  if (refinement == Refinement{}) {
    return render_voice_and_rest(stft, mixture, sparse);
  }
  return render_voice_and_rest(stft, mixture,
                               refine_voice(mixture, sparse, stft.grid(), refinement));
}

double Separation::memory(std::size_t length, Field method, const Framing& framing,
                          const PcpOptions& options) {
  const std::size_t frames = framing.frames(length);
  validate_size(framing.bins(), frames);
  // Rendering holds up to five complex spectrograms, whichever field was solved in.
  const double rendering = 5.0 * sizeof(std::complex<double>) *
                           static_cast<double>(framing.bins() * frames) *
                           (method == Field::quaternion ? 2 : 1);
  return std::max(rendering, pcp_memory(framing.bins(), frames, method, options));
}

SourcePair separate_ideally(const Signal& mixture, const SourcePair& truth, Oracle oracle,
                            const Framing& framing) {
  const Stft stft(framing, mixture.rate, mixture.frames());
  const Spectrogram spectrogram = stft.analyse(with_channels(mixture, truth.voice.channels.size()));
  const auto mask = oracle == Oracle::binary ? ideal_binary_voice : ideal_wiener_voice;
  return render_voice_and_rest(
      stft, spectrogram,
      mask(spectrogram, stft.analyse(truth.voice), stft.analyse(truth.accompaniment)));
}

}  // namespace qpcp
