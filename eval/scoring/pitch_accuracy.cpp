#include "eval/scoring/pitch_accuracy.hpp"

#include <cmath>

#include "qpcp/eval/scores.hpp"

namespace qpcp {

double raw_pitch_accuracy(const Contour& reference, const Contour& estimate) {
  double pitched = 0;
  double correct = 0;
  for (std::size_t frame = 0; frame < reference.values.size(); ++frame) {
    if (const double truth = reference.values[frame]; truth > 0) {
      const double cents = 1200 * std::log2(estimate.at(reference.seconds[frame]) / truth);
      pitched += 1;
      correct += std::abs(cents) < 50 ? 1 : 0;
    }
  }
  return pitched > 0 ? 100 * correct / pitched : kUndefined;
}

}  // namespace qpcp
