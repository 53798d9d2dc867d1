#include "separation/internal/odds.hpp"
#include "separation/internal/stage.hpp"

namespace qpcp::internal {
namespace {

std::vector<Step> residual_steps(double /*number*/) {
  const auto percussive = std::make_shared<arma::fmat>();  // Its share of each entry.
  const auto remember = [=](Work& work) {
    *percussive = tabulate(work.size(), [&](arma::uword bin, arma::uword frame) {
      const std::complex<double> x = work.x().at(bin, frame);
      return static_cast<float>(nearest_mask(inner(work.estimate.at(bin, frame), x), power(x)));
    });
  };
  // Raises the mask halfway to that share, while a phrase is being sung.
  const auto admit = [=](Work& work) {
    const arma::vec phrase = arma::clamp(phrase_level(work.estimate, work.grid), 0, 1);
    arma::vec of_bin = above_bass(work.mask.n_rows, work.grid);
    of_bin.head(work.low_bins).zeros();
    for_each_entry(work.size(), [&](arma::uword bin, arma::uword frame) {
      double& m = work.mask.at(bin, frame);
      m = std::max(m, (m + phrase[frame] * of_bin[bin] * percussive->at(bin, frame)) / 2);
    });
    percussive->reset();
  };
  return {{Point::start, 0.01, remember}, {Point::admit, 0.02, admit}};
}

}  // namespace

std::vector<Stage> residual_stages() {
  return {
      {.name = "residual",
       .help = "Keeps some of what fluctuates but fits no single pitch: harmony, and rough voices.",
       .needs = {Product::percussive, Product::mask},
       .memory = [](const Sizes& s) { return StageMemory{.held = s.plane / 2}; },
       .steps = residual_steps}};
}

}  // namespace qpcp::internal
