#pragma once

#include <array>
#include <optional>

#include "qpcp/solver/summary.hpp"
#include "solver/internal/entries.hpp"

// How large a matrix's entries are, and cutting down the largest. An entry's size is here that of
// its largest real part, which cannot overflow.

namespace qpcp::internal {

/// A count of the observed entries by the power of two at or below their size.
class Magnitudes {
 public:
  /// Throws std::invalid_argument if an observed entry is not finite, or if there is none.
  explicit Magnitudes(Entries<const double> x);

  [[nodiscard]] Index observed() const;
  [[nodiscard]] double nonzeros() const { return static_cast<double>(observed() - counts_[0]); }

  /// The largest entry's power of two; 0 for a zero matrix.
  [[nodiscard]] double largest() const;

  /// The median entry's power of two, among those over `floor`; 1 if there are none.
  [[nodiscard]] double median(double floor = 0) const;

  /// If sizes above the median make a wide jump, the power of two at which it starts.
  [[nodiscard]] std::optional<double> jump() const;

  /// The mean of the nonzero entries' powers of two.
  [[nodiscard]] double mean() const;

  /// Whether the entries beyond a jump are like fill values or timestamps, rather than data beside
  /// which the rest has decayed or is rounding error.
  [[nodiscard]] bool has_foreign_entries() const;

  [[nodiscard]] const HugeEntry& largest_entry() const { return largest_entry_; }

  /// One for each exponent of a double. The first counts zeros and subnormal numbers.
  using Counts = std::array<Index, 2048>;

 private:
  Counts counts_{};
  HugeEntry largest_entry_;
  bool largest_repeats_ = false;
};

/// Scales each entry whose size is over `cap` down to it.
void clip(Entries<double> x, double cap);

/// Adds to `sparse` what `clip` would cut from the observed entries of `x`. Returns the sum of the
/// moduli of that, each times its weight if there are any.
double add_clipped(Entries<double> sparse, Entries<const double> x, double cap,
                   const arma::mat& weights);

}  // namespace qpcp::internal
