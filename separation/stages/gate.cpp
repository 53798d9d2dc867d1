#include "qpcp/separation/activity.hpp"
#include "separation/internal/stage.hpp"

namespace qpcp::internal {
namespace {

/// About a short syllable: bridges consonants, yet follows the rests between phrases.
constexpr double kGateSeconds = 0.1;

/// The fraction of the singing level, as energy, at which the gate is half open.
constexpr double kGateThreshold = 0.05;

/// The gate listens to what the weights let through, so drums cannot hold it open.
void gate_the_weights(Work& work) {
  work.weights.each_row() %=
      voice_activity(arma::clamp(work.weights, 0, 1) % work.modulus, work.grid.frame_seconds);
}

}  // namespace

std::vector<Stage> gate_stages() {
  return {{.name = "gate",
           .help = "Removes leakage far below the song's singing level.",
           .needs = {Product::weights, Product::weighted},
           .memory = [](const Sizes& s) { return StageMemory{.peak = 2 * s.plane}; },
           .steps = only({Point::weights, 0.02, gate_the_weights})}};
}

}  // namespace qpcp::internal

arma::rowvec qpcp::voice_activity(const arma::mat& magnitude, double frame_seconds) {
  const arma::rowvec energy = arma::sum(arma::square(magnitude), 0);
  arma::rowvec level(energy.n_elem);
  for (arma::uword frame = 0; frame < energy.n_elem; ++frame) {
    level[frame] = arma::accu(energy(
        internal::frames_around(frame, internal::kGateSeconds, frame_seconds, energy.n_elem)));
  }
  const double total = arma::accu(level);
  if (total == 0) {
    return level;
  }
  // With ΣL = 1 the singing level is ΣL², and no square can overflow.
  const arma::rowvec squares = arma::square(level / total);
  const double threshold = internal::kGateThreshold * arma::accu(squares);
  return squares / (squares + threshold * threshold);
}
