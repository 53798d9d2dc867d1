#include "separation/internal/odds.hpp"
#include "separation/internal/stage.hpp"

namespace qpcp::internal {
namespace {

/// Consonants and breath have no harmonics, and are found above this frequency, in patches.
constexpr double kConsonantHz = 4000;
constexpr double kConsonantBandHz = 500;
constexpr double kConsonantSeconds = 0.032;

/// Solves with the mask as a guide. Returns the share of each entry that the accompaniment leaves
/// unexplained, which counts as evidence and is averaged into the mask.
arma::mat solve_under_mask(Work& work) {
  if (work.refits) {
    work.estimate.reset();  // The solve needs the room.
  }
  arma::mat shares = work.solver->accompaniment_share(work.mixture, work.mask);
  if (work.evidence.is_empty()) {
    work.evidence.ones(work.size());
  }
  for_each_entry(work.size(), [&](arma::uword bin, arma::uword frame) {
    double& share = shares.at(bin, frame);
    const double odds = amplitude_odds(1, share * share);
    work.evidence.at(bin, frame) *= odds / fourth_root(odds);
    share = std::max(1 - share, 0.0);
    work.mask.at(bin, frame) = (work.mask.at(bin, frame) + share) / 2;
  });
  return shares;
}

/// Raises the mask to the unexplained share of each high patch, while a phrase is being sung.
void admit_consonants(Work& work, const arma::mat& unexplained) {
  const arma::cx_mat& x = work.x();
  const arma::vec phrase = arma::clamp(phrase_level(work.estimate, work.grid), 0, 1);
  const arma::uword first = bins_below(kConsonantHz, work.grid, x.n_rows);
  const auto reach = static_cast<arma::uword>(kConsonantBandHz / 2 / work.grid.bin_hz);
  for_each_frame(x.n_cols, [&](arma::uword frame) {
    const arma::span around =
        frames_around(frame, kConsonantSeconds, work.grid.frame_seconds, x.n_cols);
    // Summed from the top down, so that the loud low bins cannot drown the differences.
    arma::vec whole(x.n_rows + 1, arma::fill::zeros);
    arma::vec part(x.n_rows + 1, arma::fill::zeros);
    for (arma::uword bin = x.n_rows; bin-- > first - std::min(first, reach);) {
      whole[bin] = whole[bin + 1];
      part[bin] = part[bin + 1];
      for (arma::uword other = around.a; other <= around.b; ++other) {
        whole[bin] += power(x.at(bin, other));
        part[bin] += power(unexplained.at(bin, other) * x.at(bin, other));
      }
    }
    for (arma::uword bin = first; bin < x.n_rows; ++bin) {
      const arma::uword low = bin - std::min(bin, reach);
      const arma::uword high = std::min(bin + reach + 1, x.n_rows);
      const double share =
          std::min(share_of(part[low] - part[high], whole[low] - whole[high]), 1.0);
      work.mask.at(bin, frame) =
          std::max(work.mask.at(bin, frame), phrase[frame] * std::sqrt(share));
    }
  });
}

std::vector<Step> reweight_steps(double /*number*/) {
  const auto unexplained = std::make_shared<arma::mat>();
  return {{Point::solve, 1, [=](Work& work) { *unexplained = solve_under_mask(work); }},
          {Point::admit, 0.03,
           [=](Work& work) { admit_consonants(work, std::exchange(*unexplained, {})); }}};
}

}  // namespace

std::vector<Stage> reweight_stages() {
  return {
      {.name = "reweight",
       .help =
           "Solves with a weight per entry, so that A fills in the accompaniment under the voice.",
       .needs = {Product::mask},
       .memory = [](const Sizes& s) { return StageMemory{.peak = s.solver}; },
       .steps = reweight_steps}};
}

}  // namespace qpcp::internal
