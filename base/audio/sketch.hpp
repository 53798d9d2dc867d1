#pragma once

#include <array>
#include <map>
#include <vector>

#include "base/audio/gain.hpp"
#include "base/audio/lag.hpp"

namespace qpcp {

/// Files by their places in a list, each with its gain.
using Sum = std::map<std::size_t, double>;

/// a + gain·b.
Sum plus(Sum a, const Sum& b, double gain = 1);

/// A file folded to a few seconds: its pieces are added up with fixed random signs. A sum of files
/// has the sum of their sketches, and inner products are nearly kept, so dozens of long stems can
/// be compared over their whole length without holding them.
struct Sketch {
  /// Sketches that are compared must have the same rate and `song_frames`.
  Sketch(const Signal& signal, std::size_t song_frames);

  /// The greatest lag. It is past any codec's delay.
  static constexpr Lag kMargin = 4096;

  Signal blocks;  ///< The mean of the channels, and the first one's difference from it.
  Lag core = 0;   ///< A block's samples, between its two margins.
  bool mono;      ///< Only the mean counts when this file is explained by others.
};

/// A sum of files as a weighted sum of others.
struct Fit {
  std::vector<double> gains;
  double residual = 1;  ///< The share of its energy that is left over.
  Lag lag = 0;
};

/// The sketches of a song's files, and what they tell of sums among them.
class Sketches {
 public:
  void add(Sketch sketch);
  void remove_lag(std::size_t file, Lag lag);

  [[nodiscard]] int rate() const { return sketches_[0].blocks.rate; }
  [[nodiscard]] double energy(const Sum& sum) const { return dot(sum, 0, sum, 0, false); }

  /// The least squares fit with gains that are not negative, with `sum` taken as `lag` late.
  [[nodiscard]] Fit fit(const Sum& sum, const std::vector<Sum>& terms, Lag lag = 0) const;

  /// The better of the fits without a lag and at the likeliest one.
  [[nodiscard]] Fit fit_at_any_lag(const Sum& sum, const std::vector<Sum>& terms) const;

  /// The energy of `sum` less `other`, as a share of its own.
  [[nodiscard]] double misfit(const Sum& sum, const Sum& other, Lag lag = 0) const;

  /// The gain at which the difference between the channels of `sum` holds that of `other`.
  [[nodiscard]] double side_gain(const Sum& sum, const Sum& other) const;

  /// The one gain at which `sum` holds `other` beside something unknown.
  [[nodiscard]] FittedGain gain_in(const Sum& sum, const Sum& other) const;

 private:
  /// The inner products of the means, and of the differences from them.
  using Products = std::array<double, 2>;

  [[nodiscard]] Products products(std::size_t a, Lag a_lag, std::size_t b, Lag b_lag) const;
  [[nodiscard]] double dot(const Sum& a, Lag a_lag, const Sum& b, Lag b_lag, bool mono) const;
  /// The sketch of a sum: its mean alone or both channels, less `margin` at each end of a block.
  [[nodiscard]] Signal sketch_of(const Sum& sum, bool mono, Lag margin) const;
  [[nodiscard]] bool is_mono(const Sum& sum) const;

  std::vector<Sketch> sketches_;
  std::map<std::pair<std::size_t, std::size_t>, Products> gram_;
};

}  // namespace qpcp
