#include "separation/internal/harmonic_percussive.hpp"

#include <array>
#include <span>

#include "qpcp/audio/stft.hpp"
#include "qpcp/compute/multiversion.hpp"
#include "separation/internal/frames.hpp"

namespace qpcp::internal {
namespace {

/// The medians then span 28 Hz and 0.7 s. A wider span in frequency mistakes held notes for lines.
constexpr double kLongWindowSeconds = 0.32;
constexpr arma::uword kMedianPoints = 9;
constexpr arma::uword kMedianReach = kMedianPoints / 2;

using MedianInputs = std::array<const double*, kMedianPoints>;

/// medians[i] is the median of the inputs' ith entries. Half a bubble sort finds it, which has no
/// branches and so runs on many entries at once.
QPCP_MULTIVERSIONED void entrywise_medians(const MedianInputs& inputs, std::span<double> medians) {
  constexpr std::size_t kLanes = 64;
  std::array<std::array<double, kLanes>, kMedianPoints> rows{};
  for (std::size_t first = 0; first < medians.size(); first += kLanes) {
    const std::size_t count = std::min(kLanes, medians.size() - first);
    for (std::size_t row = 0; row < kMedianPoints; ++row) {
      std::copy_n(inputs[row] + first, count, rows[row].begin());
    }
    for (std::size_t sorted = 0; sorted <= kMedianReach; ++sorted) {
      for (std::size_t row = kMedianPoints - 1; row > sorted; --row) {
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
          const double above = rows[row - 1][lane];
          const double below = rows[row][lane];
          rows[row - 1][lane] = std::min(above, below);
          rows[row][lane] = std::max(above, below);
        }
      }
    }
    std::copy_n(rows[kMedianReach].begin(), count, &medians[first]);
  }
}

/// The index that stands at `position` once an axis of `count` entries is extended by its mirror
/// image, kMedianReach entries each way.
arma::uword mirrored(arma::uword position, arma::uword count) {
  const arma::uword period = std::max<arma::uword>(2 * count - 2, 1);
  const arma::uword phase = (position + kMedianReach * (period - 1)) % period;
  return phase < count ? phase : period - phase;
}

}  // namespace

Signal percussive_part(const Signal& mono) {
  const Stft stft(quick_framing(kLongWindowSeconds, mono.rate), mono.rate, mono.frames());
  Spectrogram spectrogram = stft.analyse(mono);
  arma::cx_mat& x = spectrogram[0];
  const arma::mat powers = tabulate(
      arma::size(x), [&](arma::uword bin, arma::uword frame) { return power(x.at(bin, frame)); });
  arma::uvec extended_bins(x.n_rows + 2 * kMedianReach);
  for (arma::uword position = 0; position < extended_bins.n_elem; ++position) {
    extended_bins[position] = mirrored(position, x.n_rows);
  }
  for_each_frame(x.n_cols, [&](arma::uword frame) {
    const arma::vec extended = powers.unsafe_col(frame).elem(extended_bins);
    MedianInputs along_time{};
    MedianInputs along_frequency{};
    for (arma::uword i = 0; i < kMedianPoints; ++i) {
      along_time[i] = powers.colptr(mirrored(frame + i, x.n_cols));
      along_frequency[i] = extended.memptr() + i;
    }
    Samples harmonic(x.n_rows);
    Samples percussive(x.n_rows);
    entrywise_medians(along_time, harmonic);
    entrywise_medians(along_frequency, percussive);
    for (arma::uword bin = 0; bin < x.n_rows; ++bin) {
      x.at(bin, frame) *= share_of(percussive[bin], percussive[bin] + harmonic[bin]);
    }
  });
  return stft.synthesise(spectrogram);
}

}  // namespace qpcp::internal
