#include "qpcp/separation/masks.hpp"
#include "separation/internal/harmonic_percussive.hpp"
#include "separation/internal/odds.hpp"
#include "separation/internal/stage.hpp"
#include "separation/internal/stereo.hpp"

namespace qpcp::internal {
namespace {

void mix_down(Work& work) {
  if (work.mixture.size() == 2 && work.downmix.empty()) {
    work.downmix = downmix(work.mixture, work.mixture);
  }
}

void give_samples(Work& work) {
  mix_down(work);
  work.samples = work.stft->synthesise(work.mono());
}

void give_percussive_part(Work& work) {
  work.estimate_samples = percussive_part(work.samples);
  work.estimate = std::move(work.stft->analyse(work.estimate_samples)[0]);
}

void start_from_sparse_part(Work& work) {
  mix_down(work);
  if (Spectrogram sparse = std::exchange(work.voice, {}); !sparse.empty()) {
    work.estimate = std::move(sparse.size() == 1 ? sparse[0] : downmix(sparse, work.mixture)[0]);
    work.estimate_samples = {};
  }
}

void open_odds(Work& work) {
  work.mask.reset();
  work.odds = local_odds(work.x(), work.estimate, work.grid);
  work.bin_odds.ones(work.size().n_rows);
  work.bin_odds.head(work.low_bins).zeros();
  work.frame_odds.ones(work.size().n_cols);
}

void turn_odds_into_mask(Work& work) {
  work.mask = std::move(work.odds);  // Each entry is turned in its place.
  for_each_entry(work.size(), [&](arma::uword bin, arma::uword frame) {
    double odds = work.mask.at(bin, frame) * work.bin_odds[bin] * work.frame_odds[frame];
    odds *= work.evidence.is_empty() ? 1 : work.evidence.at(bin, frame);
    work.mask.at(bin, frame) = odds / (1 + odds);
  });
}

/// A mask cannot correct the phase, which is most wrong where the two sources are equally loud;
/// there the estimate's part at right angles to the mixture is added.
void mask_the_mixture(Work& work) {
  const arma::cx_mat& mixture = work.x();
  for_each_entry(work.size(), [&](arma::uword bin, arma::uword frame) {
    const std::complex<double> x = mixture.at(bin, frame);
    const double m = work.mask.at(bin, frame);
    std::complex<double>& v = work.estimate.at(bin, frame);
    v = m * x + 4 * m * (1 - m) * (power(x) > 0 ? v - inner(v, x) / power(x) * x : x);
  });
  work.mask.reset();
  work.evidence.reset();
  work.samples = work.estimate_samples = {};
  work.voice = work.downmix.empty() ? as_spectrogram(std::move(work.estimate))
                                    : upmix(work.estimate, mixture, work.mixture);
  work.estimate.reset();
  work.downmix.clear();
}

void open_weights(Work& work) {
  work.modulus = joint_modulus(work.voice);
  work.weights = tabulate(work.size(), [&](arma::uword bin, arma::uword /*frame*/) {
    return bin < work.low_bins ? 0.0 : 1.0;
  });
}

void apply_weights(Work& work) {
  work.modulus.reset();
  work.voice = apply_mask(std::exchange(work.weights, {}).clamp(0, 1), std::move(work.voice));
}

Stage provider(Product product, std::set<Product> needs, std::vector<Step> steps,
               std::function<StageMemory(const Sizes&)> memory) {
  return {"",
          "",
          std::move(needs),
          {product},
          std::move(memory),
          [steps = std::move(steps)](double /*number*/) { return steps; }};
}

}  // namespace

const std::vector<Stage>& providers() {
  static const std::vector<Stage> all{
      provider(Product::samples, {}, {{Point::start, 0.02, give_samples}},
               [](const Sizes& s) { return StageMemory{.held = 2 * s.signal}; }),
      provider(Product::percussive, {Product::samples}, {{Point::start, 0.2, give_percussive_part}},
               [](const Sizes& s) { return StageMemory{.peak = 8 * s.signal}; }),
      provider(Product::mask, {},
               {{Point::fit, 0, start_from_sparse_part},
                {Point::odds, 0.03, open_odds},
                {Point::mask, 0.01, turn_odds_into_mask},
                {Point::weights, 0.02, mask_the_mixture}},
               [](const Sizes& s) {
                 return StageMemory{2 * s.plane, s.spectrogram};
               }),
      provider(Product::weights, {}, {{Point::weights, 0.02, open_weights}},
               [](const Sizes& s) { return StageMemory{.held = 2 * s.plane}; }),
      provider(Product::weighted, {Product::weights}, {{Point::apply, 0.01, apply_weights}},
               [](const Sizes&) { return StageMemory{}; })};
  return all;
}

}  // namespace qpcp::internal
