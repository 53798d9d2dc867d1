#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "qpcp/audio/signal.hpp"

namespace qpcp {

/// In samples; positive if a signal is late.
using Lag = std::ptrdiff_t;

/// "late by 1105 samples (25.1 ms)", or "early by ...".
std::string describe_lag(Lag lag, int rate);

/// How like a reference a signal is at each lag: the square of their correlation coefficient, from
/// 0 to 1, over the reference's six loudest seconds. The two may differ in rate, length and
/// channels; lags count the signal's samples.
class LagCurve {
 public:
  /// Covers lags up to `reach` either way, and at most half the reference's length.
  LagCurve(const Signal& reference, const Signal& signal, Lag reach);

  [[nodiscard]] double at(Lag lag) const;

  /// Where the likeness is greatest, and that likeness.
  [[nodiscard]] Lag peak() const { return peak_; }
  [[nodiscard]] double best() const { return at(peak_); }

  /// Whether the signal has the opposite polarity at the peak.
  [[nodiscard]] bool is_inverted() const { return inverted_; }

  /// The highest local maximum other than at 0.
  [[nodiscard]] Lag peak_beside_zero() const;

  /// The peak if it is clearly better than no lag, and otherwise 0.
  [[nodiscard]] Lag lag() const;

  /// Whether `lag` is better than none, and nearly as good as the peak.
  [[nodiscard]] bool allows(Lag lag) const;

 private:
  [[nodiscard]] bool is_local_maximum(Lag lag) const;

  Lag reach_;
  Lag peak_ = 0;
  bool inverted_ = false;
  std::vector<double> likeness_;
};

}  // namespace qpcp
