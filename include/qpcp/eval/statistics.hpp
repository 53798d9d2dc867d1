#pragma once

#include <cstddef>
#include <vector>

#include "qpcp/eval/scores.hpp"

// Every function here skips NaN values, and answers NaN where too little is left.

namespace qpcp {

/// Interpolates linearly between order statistics; `share` is in [0, 1].
double quantile(std::vector<double> values, double share);

struct MeanEstimate {
  std::size_t n = 0;
  double mean = kUndefined;
  /// Half the 95% interval: Student's t times √(n/(n − 1)·Σw²(x − mean)²)/Σw.
  double margin = kUndefined;
};

MeanEstimate weighted_mean(const std::vector<double>& values, const std::vector<double>& weights);

/// With equal weights.
MeanEstimate plain_mean(const std::vector<double>& values);

/// A figure, and the ends of its 95% interval.
struct Interval {
  double value = kUndefined;
  double low = kUndefined;
  double high = kUndefined;
};

/// The median, between the closest order statistics that hold the population's with at least 95%
/// confidence, whatever its distribution. That takes six values.
Interval median_interval(std::vector<double> values);

/// An interval that holds whatever the distribution, but that few values may leave short of 95%.
struct RankInterval : Interval {
  double confidence = kUndefined;  ///< 0.95, or what the widest possible interval has.
};

/// `median_interval`; for two to five values, their range.
RankInterval median_or_range(const std::vector<double>& values);

/// The ratio of the medians of two samples of positive values, none NaN. Its interval is Moses's:
/// the factors by which the samples may differ without the Mann–Whitney test telling them apart.
/// It takes two values on each side.
RankInterval ratio_interval(const std::vector<double>& above, const std::vector<double>& below);

struct PairedTest {
  std::size_t n = 0;
  double mean_difference = kUndefined;
  double t = kUndefined;
  double p = kUndefined;  ///< One-tailed, for the alternative that differences are positive.
  double median_difference = kUndefined;
  double w = kUndefined;  ///< Wilcoxon's statistic, in place of t: the sum of the positive ranks.
};

/// Student's t-test on paired differences in dB. There is no t or p for fewer than two pairs, or if
/// the differences agree to within rounding error.
PairedTest paired_t_test(const std::vector<double>& differences);

/// Wilcoxon's signed-rank test. Zero differences are dropped, and tied ones share their mean rank.
/// p is exact for up to 50 differences, and from the normal approximation beyond. There is none
/// for fewer than two.
PairedTest signed_rank_test(const std::vector<double>& differences);

double two_tailed_p(const PairedTest& test);

}  // namespace qpcp
