#include "separation/internal/odds.hpp"
#include "separation/internal/stage.hpp"

namespace qpcp::internal {
namespace {

/// Below 1, since the local odds already hold some of the same evidence.
constexpr double kBandExponent = 0.8;

/// The estimate against the rest over the whole song, which learns the bands that the singer owns.
void favour_the_singers_bands(Work& work) {
  const arma::vec voice = sum_over_frames(work.size(), [&](arma::uword bin, arma::uword frame) {
    return power(work.estimate.at(bin, frame));
  });
  const arma::vec rest = sum_over_frames(work.size(), [&](arma::uword bin, arma::uword frame) {
    return power(work.x().at(bin, frame) - work.estimate.at(bin, frame));
  });
  const arma::vec slope = above_bass(voice.n_elem, work.grid);
  for (arma::uword bin = 0; bin < voice.n_elem; ++bin) {
    work.bin_odds[bin] *=
        std::pow(amplitude_odds(voice[bin], rest[bin]), kBandExponent) * slope[bin];
  }
}

}  // namespace

std::vector<Stage> balance_stages() {
  return {{.name = "balance",
           .help = "Favours the frequencies at which the voice prevails over the whole song, and "
                   "not the bass.",
           .needs = {Product::mask},
           .steps = only({Point::odds, 0.02, favour_the_singers_bands})}};
}

}  // namespace qpcp::internal
