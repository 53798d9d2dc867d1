#include "solver/internal/diagnosis.hpp"

#include <vector>

#include "solver/internal/entrywise.hpp"

namespace qpcp::internal {
namespace {

/// With fewer rows or columns, the signs below are there by chance.
constexpr Index kLeastSide = 8;
constexpr Index kSampledRows = 48;

/// The element that has this share of the others below it. Reorders them.
double quantile(std::span<double> values, double share) {
  const auto place = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

/// Medians, so that outliers do not count. Each is that of the column's largest part.
struct ColumnSizes {
  double level = 0;   ///< The size of the median.
  double spread = 0;  ///< The median distance from it.
};

ColumnSizes sizes_of(const Entries<const double>& x, Index col) {
  const Index samples = std::min(x.rows, kSampledRows);
  ColumnSizes sizes;
  for (Index part = 0; part < x.parts; ++part) {
    std::array<double, kSampledRows> storage{};
    Index count = 0;
    for (Index sample = 0; sample < samples; ++sample) {
      if (const Index entry = col * x.rows + sample * x.rows / samples; x.has(entry)) {
        storage[count++] = x(entry, part);
      }
    }
    if (const std::span values(storage.data(), count); count > 0) {
      const double median = quantile(values, 0.5);
      std::ranges::transform(values, values.begin(),
                             [&](double v) { return std::abs(v - median); });
      sizes = {std::max(sizes.level, std::abs(median)),
               std::max(sizes.spread, quantile(values, 0.5))};
    }
  }
  return sizes;
}

std::optional<double> ratio_over(double limit, double large, double small) {
  return small > 0 && large > limit * small ? std::optional(large / small) : std::nullopt;
}

}  // namespace

Diagnosis diagnose_columns(const Entries<const double>& x) {
  if (x.rows < kLeastSide) {
    return {};
  }
  std::vector<double> levels(x.cols);
  std::vector<double> spreads(x.cols);
  std::vector<double> scales(x.cols);
  for_each_column(x.cols, [&](Index col) {
    const auto [level, spread] = sizes_of(x, col);
    levels[col] = level;
    spreads[col] = spread;
    scales[col] = std::max(level, spread);
  });
  std::erase(scales, 0.0);
  if (scales.empty()) {
    return {};
  }
  constexpr double kPastAnyUnits = 0x1p44;  // The small columns have decayed to nothing.
  const double largest = quantile(scales, 1);
  const double small = quantile(scales, 0.25);
  return {.mean_ratio = ratio_over(100, quantile(levels, 0.5), quantile(spreads, 0.5)),
          .scale_ratio = ratio_over(100, largest, largest < kPastAnyUnits * small ? small : 0)};
}

bool fits_anything(const PcpSummary& summary, Index rows, Index cols, Index observed) {
  if (summary.termination != Termination::converged || summary.iterations.empty()) {
    return false;
  }
  const IterationSummary& last = summary.iterations.back();
  const double freedom = static_cast<double>(last.rank * (rows + cols - last.rank)) +
                         last.sparsity * static_cast<double>(rows * cols);
  return freedom > 0.9 * static_cast<double>(observed);
}

// In a short line, λ·√n may be too little to hold a row of A with a large norm, and E takes it
// whole.
bool suffers_from_thinness(const PcpSummary& summary, const Entries<const double>& sparse) {
  constexpr Index kFewLines = 16;
  constexpr Index kFewAtSmallRank = 50;
  const auto [shorter, longer] = std::minmax(sparse.rows, sparse.cols);
  const Index rank = final_rank(summary);
  if (shorter == 1 || longer < 4 * shorter ||
      shorter > (4 * rank <= shorter ? kFewAtSmallRank : kFewLines)) {
    return false;
  }
  const bool tall = sparse.rows > sparse.cols;
  for (Index line = 0; line < longer; ++line) {
    Index observed = 0;
    Index taken = 0;
    for (Index place = 0; place < shorter; ++place) {
      const Index entry = tall ? place * sparse.rows + line : line * sparse.rows + place;
      observed += sparse.has(entry) ? 1 : 0;
      taken += sparse.modulus(entry) > 0 ? 1 : 0;
    }
    if (taken > 1 && 2 * taken > observed) {
      return true;
    }
  }
  return false;
}

}  // namespace qpcp::internal
