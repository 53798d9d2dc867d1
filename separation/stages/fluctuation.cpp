#include "separation/internal/odds.hpp"
#include "separation/internal/stage.hpp"

namespace qpcp::internal {
namespace {

/// The percussive part stays as the estimate, and counts as evidence after others replace it.
void trust_percussive_part(Work& work) {
  work.evidence = tabulate(work.size(), [&](arma::uword bin, arma::uword frame) {
    const std::complex<double> v = work.estimate.at(bin, frame);
    return fourth_root(amplitude_odds(power(v), power(work.x().at(bin, frame) - v)));
  });
}

}  // namespace

std::vector<Stage> fluctuation_stages() {
  return {
      {.name = "fluctuation",
       .help = "Starts from a harmonic/percussive separation, instead of from PCP's sparse part.",
       .needs = {Product::percussive, Product::mask},
       .gives = {Product::estimate},
       .steps = only({Point::start, 0.02, trust_percussive_part})}};
}

}  // namespace qpcp::internal
