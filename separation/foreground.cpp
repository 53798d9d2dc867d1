#include "separation/foreground.hpp"

#include <fmt/format.h>
#include <cmath>
#include <stdexcept>

#include "qpcp/compute/parallel.hpp"

namespace qpcp {
namespace {

constexpr double kBlurPixels = 1.5;

/// Otsu's threshold splits even pure noise in two. The blurred roots of noise stay under this many
/// times their median.
constexpr double kNoiseReach = 2;

arma::mat gaussian_sums(const arma::mat& frame) {
  const arma::vec offsets = arma::regspace(-4 * kBlurPixels, 4 * kBlurPixels);
  const arma::vec bell = arma::exp(-arma::square(offsets / kBlurPixels) / 2);
  return arma::conv2(arma::conv2(frame, bell, "same").t(), bell, "same").t();
}

/// The level that parts the values into two classes with the greatest variance between them.
double otsu_level(const arma::vec& values) {
  constexpr arma::uword kBins = 256;
  const arma::vec edges = arma::linspace(values.min(), values.max(), kBins + 1);
  if (!edges.is_sorted("strictascend")) {
    return values.max();
  }
  const auto counts = arma::conv_to<arma::vec>::from(arma::histc(values, edges));
  const arma::vec below = arma::cumsum(counts) / arma::accu(counts);
  const arma::vec moment = arma::cumsum(counts % arma::regspace(0, kBins)) / arma::accu(counts);
  const arma::vec between = arma::square(moment[kBins] * below - moment) / (below % (1 - below));
  return edges[between.head(kBins).index_max() + 1];
}

}  // namespace

Foreground find_foreground(arma::cube moduli, std::optional<double> threshold) {
  if (threshold && !(*threshold >= 0)) {
    throw std::invalid_argument(fmt::format("threshold is {}, but must be 0 or more", *threshold));
  }
  arma::cube roots = std::move(moduli);
  const arma::mat coverage = gaussian_sums(arma::ones(roots.n_rows, roots.n_cols));
  parallel_for(roots.n_slices, [&](std::size_t frame) {
    arma::mat pixels(roots.slice_memptr(frame), roots.n_rows, roots.n_cols, false, true);
    pixels = gaussian_sums(arma::sqrt(pixels)) / coverage;
  });
  if (!threshold) {
    const arma::vec all(roots.memptr(), roots.n_elem, false, true);
    threshold = std::pow(std::max(otsu_level(all), kNoiseReach * arma::median(all)), 2);
  }
  Foreground found{arma::uchar_cube(arma::size(roots)), *threshold};
  std::transform(roots.begin(), roots.end(), found.mask.begin(),
                 [level = std::sqrt(*threshold)](double root) { return root > level; });
  return found;
}

}  // namespace qpcp
