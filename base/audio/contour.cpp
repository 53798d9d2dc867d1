#include "qpcp/audio/contour.hpp"

#include <algorithm>
#include <cmath>

namespace qpcp {

double Contour::at(double time) const {
  const auto next =
      static_cast<std::size_t>(std::ranges::upper_bound(seconds, time) - seconds.begin());
  if (next == 0 || next == seconds.size()) {
    return values.empty() ? 0 : values[next == 0 ? 0 : next - 1];
  }
  const double before = values[next - 1];
  const double after = values[next];
  const double share = (time - seconds[next - 1]) / (seconds[next] - seconds[next - 1]);
  if (before == 0 || after == 0) {
    constexpr double kHalfway = 0.5 + 1e-6;  // So that rounding does not settle a tie.
    return share < kHalfway ? before : after;
  }
  return before * std::pow(after / before, share);
}

}  // namespace qpcp
