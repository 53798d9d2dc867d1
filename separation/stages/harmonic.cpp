#include "qpcp/separation/pitch.hpp"
#include "separation/internal/stage.hpp"

namespace qpcp::internal {
namespace {

/// The steady part of a held note is itself of low rank, and the larger k is, the more of it PCP
/// leaves in A. So where the comb says the voice is, this share of |A| counts as voice as well.
constexpr double kLowRankVoiceShare = 0.2;

/// The pitch is that of what the weights let through, so the bass cannot capture it.
void comb_the_weights(Work& work) {
  const arma::vec& pitch_hz = work.take_pitch(track_pitch(work.weights % work.modulus, work.grid));
  work.weights %= harmonic_comb(pitch_hz, work.weights.n_rows, work.grid.bin_hz);
  work.low_rank_share = kLowRankVoiceShare;
}

}  // namespace

std::vector<Stage> harmonic_stages() {
  return {{.name = "harmonic",
           .help = "Removes whatever lies between the voice's harmonics.",
           .needs = {Product::weights, Product::weighted},
           .gives = {Product::pitch},
           .memory = [](const Sizes& s) { return StageMemory{.peak = s.plane + s.salience}; },
           .steps = only({Point::weights, 0.15, comb_the_weights})}};
}

}  // namespace qpcp::internal
