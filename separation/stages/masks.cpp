#include "qpcp/separation/masks.hpp"
#include "separation/internal/stage.hpp"

namespace qpcp::internal {
namespace {

/// The mixture under `mask` of the weighted voice against the low-rank part.
template <typename Mask>
Stage masking_stage(std::string name, std::string help, Mask mask) {
  const auto apply = [=](Work& work) {
    for (std::size_t channel = 0; channel < work.voice.size(); ++channel) {
      work.voice[channel] = work.mixture[channel] - work.voice[channel];
    }
    const arma::mat low_rank = joint_modulus(std::exchange(work.voice, {}));
    work.weights %= std::exchange(work.modulus, {}) + work.low_rank_share * low_rank;
    work.voice = apply_mask(mask(std::exchange(work.weights, {}), low_rank), work.mixture);
  };
  return {std::move(name),
          std::move(help),
          {Product::weights},
          {Product::weighted},
          [](const Sizes& s) { return StageMemory{.peak = 2 * s.plane}; },
          only({Point::apply, 0.05, apply}),
          "masks"};
}

}  // namespace

std::vector<Stage> masks_stages() {
  return {
      masking_stage("binary", "Takes the mixture where the voice outweighs A.", binary_mask),
      masking_stage("soft", "Shares the mixture by the moduli of the voice and of A.", ratio_mask)};
}

}  // namespace qpcp::internal
