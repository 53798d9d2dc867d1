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

Correlator::Correlator(const std::vector<const Samples*>& bases) : spectra_(bases.size()) {
  parallel_for(bases.size(), [&](std::size_t base) {
    const Samples& samples = *bases[base];
    RealFft fft(kBlockFft);
    spectra_[base].reserve((samples.size() / kBlockStep + 1) * kBlockBins);
    for (std::size_t first = 0; first < samples.size(); first += kBlockStep) {
      fft.forward(block_of(samples, first, kBlockStep));
      spectra_[base].insert(spectra_[base].end(), fft.bins().begin(), fft.bins().end());
    }
  });
}

std::vector<double> Correlator::correlate(const Samples& signal) const {
  RealFft fft(kBlockFft);
  std::vector<std::complex<double>> sums(spectra_.size() * kBlockBins);
  for (std::size_t block = 0; block * kBlockStep < signal.size(); ++block) {
    fft.forward(block_of(signal, block * kBlockStep, kBlockFft));
    for (std::size_t base = 0; base < spectra_.size(); ++base) {
      add_cross_spectrum(&spectra_[base].at(block * kBlockBins), fft.bins().data(),
                         &sums[base * kBlockBins]);
    }
  }
  std::vector<double> lags(spectra_.size() * kFilterTaps);
  for (std::size_t base = 0; base < spectra_.size(); ++base) {
    std::copy_n(&sums[base * kBlockBins], kBlockBins, fft.bins().begin());
    fft.inverse();
    for (std::size_t lag = 0; lag < kFilterTaps; ++lag) {
      lags[base * kFilterTaps + lag] = fft.samples()[lag] / kBlockFft;
    }
  }
  return lags;
}

}  // namespace qpcp
