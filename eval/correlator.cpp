#include "qpcp/eval/correlator.hpp"

#include <algorithm>
#include <span>

#include "qpcp/audio/fft.hpp"
#include "qpcp/compute/multiversion.hpp"
#include "qpcp/compute/parallel.hpp"

namespace qpcp {
namespace {

constexpr std::size_t kBlockFft = 4096;
constexpr std::size_t kBlockBins = kBlockFft / 2 + 1;
/// A base's block, which leaves the FFT room for every lag without wrapping round.
constexpr std::size_t kBlockStep = kBlockFft - kFilterTaps;

std::span<const double> block_of(const Samples& samples, std::size_t first, std::size_t count) {
  return std::span(samples).subspan(first, std::min(count, samples.size() - first));
}

/// sum += conj(a)·b, spelled out because std::complex's product checks for infinities.
QPCP_MULTIVERSIONED void add_cross_spectrum(const std::complex<double>* a,
                                            const std::complex<double>* b,
                                            std::complex<double>* sum) {
  for (std::size_t i = 0; i < kBlockBins; ++i) {
    sum[i] += std::complex(a[i].real() * b[i].real() + a[i].imag() * b[i].imag(),
                           a[i].real() * b[i].imag() - a[i].imag() * b[i].real());
  }
}

}  // namespace

Correlator::Correlator(const std::vector<const Samples*>& bases)
    : bases_(bases.size()),
      blocks_(bases.empty() ? 0 : (bases[0]->size() + kBlockStep - 1) / kBlockStep),
      spectra_(memory_.reserve<std::complex<double>>(blocks_ * bases_ * kBlockBins)) {
  parallel_for(bases_, [&](std::size_t base) {
    RealFft fft(kBlockFft);
    for (std::size_t block = 0; block < blocks_; ++block) {
      fft.forward(block_of(*bases[base], block * kBlockStep, kBlockStep));
      std::copy_n(fft.bins().begin(), kBlockBins, spectra_ + (block * bases_ + base) * kBlockBins);
    }
  });
}

std::vector<double> Correlator::correlate(const Samples& signal) const {
  RealFft fft(kBlockFft);
  std::vector<std::complex<double>> sums(bases_ * kBlockBins);
  for (std::size_t block = 0; block < blocks_; ++block) {
    fft.forward(block_of(signal, block * kBlockStep, kBlockFft));
    for (std::size_t base = 0; base < bases_; ++base) {
      add_cross_spectrum(spectra_ + (block * bases_ + base) * kBlockBins, fft.bins().data(),
                         &sums[base * kBlockBins]);
    }
  }
  std::vector<double> lags(bases_ * kFilterTaps);
  for (std::size_t base = 0; base < bases_; ++base) {
    std::copy_n(&sums[base * kBlockBins], kBlockBins, fft.bins().begin());
    fft.inverse();
    for (std::size_t lag = 0; lag < kFilterTaps; ++lag) {
      lags[base * kFilterTaps + lag] = fft.samples()[lag] / kBlockFft;
    }
  }
  return lags;
}

}  // namespace qpcp
