#include "qpcp/eval/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

namespace qpcp {
namespace {

constexpr double kRoundingDecibels = 1e-9;
constexpr double kConfidence = 0.95;

struct Moments {
  std::size_t n = 0;
  double mean = kUndefined;
  double standard_error = kUndefined;

  [[nodiscard]] boost::math::students_t distribution() const {
    return {static_cast<double>(n - 1)};
  }
};

Moments moments_of(const std::vector<double>& values, const std::vector<double>& weights) {
  Moments moments;
  double total_weight = 0;
  double sum = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isnan(values[i])) {
      ++moments.n;
      total_weight += weights.at(i);
      sum += weights[i] * values[i];
    }
  }
  if (moments.n > 0) {
    moments.mean = sum / total_weight;
  }
  if (moments.n > 1) {
    double spread = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      spread += std::isnan(values[i]) ? 0 : std::pow(weights[i] * (values[i] - moments.mean), 2);
    }
    const auto n = static_cast<double>(moments.n);
    moments.standard_error = std::sqrt(n / (n - 1) * spread) / total_weight;
  }
  return moments;
}

/// Twice the rank of each value by its magnitude, which is whole even for ties.
std::vector<std::size_t> doubled_ranks(const std::vector<double>& values) {
  std::vector<std::size_t> ranks(values.size(), 1);
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (const double other : values) {
      ranks[i] += (std::abs(other) < std::abs(values[i]) ? 1 : 0) +
                  (std::abs(other) <= std::abs(values[i]) ? 1 : 0);
    }
  }
  return ranks;
}

/// The chance that the ranks which random signs make positive sum to at least `sum`.
double chance_of_rank_sum(const std::vector<std::size_t>& ranks, std::size_t sum) {
  constexpr std::size_t kMaxCounted = 50;
  const std::size_t total = std::reduce(ranks.begin(), ranks.end());
  if (ranks.size() > kMaxCounted) {
    const double squares = std::inner_product(ranks.begin(), ranks.end(), ranks.begin(), 0.0);
    const boost::math::normal normal(static_cast<double>(total) / 2, std::sqrt(squares) / 2);
    return boost::math::cdf(boost::math::complement(normal, static_cast<double>(sum)));
  }
  std::vector<double> ways(total + 1);  // To reach each sum.
  ways[0] = 1;
  for (const std::size_t rank : ranks) {
    for (std::size_t reached = total; reached >= rank; --reached) {
      ways[reached] += ways[reached - rank];
    }
  }
  return std::ldexp(std::reduce(ways.begin() + static_cast<std::ptrdiff_t>(sum), ways.end()),
                    -static_cast<int>(ranks.size()));
}

/// What every paired test says of its differences.
PairedTest describe_differences(const std::vector<double>& differences, const Moments& moments) {
  return {.n = moments.n,
          .mean_difference = moments.mean,
          .median_difference = quantile(differences, 0.5)};
}

Moments plain_moments(const std::vector<double>& values) {
  return moments_of(values, std::vector(values.size(), 1.0));
}

}  // namespace

MeanEstimate plain_mean(const std::vector<double>& values) {
  return weighted_mean(values, std::vector(values.size(), 1.0));
}

double quantile(std::vector<double> values, double share) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  if (values.empty()) {
    return kUndefined;
  }
  std::sort(values.begin(), values.end());
  const double position = share * static_cast<double>(values.size() - 1);
  const auto below = static_cast<std::size_t>(position);
  return std::lerp(values[below], values[std::min(below + 1, values.size() - 1)],
                   position - static_cast<double>(below));
}

MeanEstimate weighted_mean(const std::vector<double>& values, const std::vector<double>& weights) {
  const Moments moments = moments_of(values, weights);
  MeanEstimate estimate{moments.n, moments.mean};
  if (moments.n > 1) {
    estimate.margin = boost::math::quantile(moments.distribution(), 0.975) * moments.standard_error;
  }
  return estimate;
}

Interval median_interval(std::vector<double> values) {
  std::erase_if(values, [](double value) { return std::isnan(value); });
  std::sort(values.begin(), values.end());
  Interval interval{quantile(values, 0.5)};
  const boost::math::binomial below_median(static_cast<double>(values.size()), 0.5);
  for (std::size_t i = 0; boost::math::cdf(below_median, i) <= 0.025; ++i) {
    interval.low = values[i];
    interval.high = values[values.size() - 1 - i];
  }
  return interval;
}

RankInterval median_or_range(const std::vector<double>& values) {
  const Interval usual = median_interval(values);
  const auto n = static_cast<int>(plain_moments(values).n);
  if (n < 2 || !std::isnan(usual.low)) {
    return {usual, n < 2 ? kUndefined : kConfidence};
  }
  return {{usual.value, quantile(values, 0), quantile(values, 1)}, 1 - std::ldexp(2, -n)};
}

RankInterval ratio_interval(const std::vector<double>& above, const std::vector<double>& below) {
  const double ratio = quantile(above, 0.5) / quantile(below, 0.5);
  if (std::min(above.size(), below.size()) < 2) {
    return {{ratio}};
  }
  std::vector<double> quotients;
  for (const double a : above) {
    std::ranges::transform(below, std::back_inserter(quotients), [&](double b) { return a / b; });
  }
  std::ranges::sort(quotients);
  // The critical value of U, by the normal approximation with a correction for continuity.
  const auto pairs = static_cast<double>(quotients.size());
  const auto count = static_cast<double>(above.size() + below.size());
  const double critical = (pairs - 1) / 2 - 1.96 * std::sqrt(pairs * (count + 1) / 12);
  const auto skipped = static_cast<std::size_t>(std::max(critical, 0.0));
  // Of all orders of the two samples, two leave the true ratio outside the quotients' range.
  const double orders =
      std::exp(std::lgamma(count + 1) - std::lgamma(static_cast<double>(above.size()) + 1) -
               std::lgamma(static_cast<double>(below.size()) + 1));
  return {{ratio, std::min(ratio, quotients[skipped]),
           std::max(ratio, quotients[quotients.size() - 1 - skipped])},
          std::min(kConfidence, 1 - 2 / orders)};
}

PairedTest paired_t_test(const std::vector<double>& differences) {
  const Moments moments = plain_moments(differences);
  PairedTest test = describe_differences(differences, moments);
  if (moments.standard_error > kRoundingDecibels) {
    test.t = moments.mean / moments.standard_error;
    test.p = boost::math::cdf(boost::math::complement(moments.distribution(), test.t));
  }
  return test;
}

PairedTest signed_rank_test(const std::vector<double>& differences) {
  PairedTest test = describe_differences(differences, plain_moments(differences));
  std::vector<double> signs;
  std::copy_if(differences.begin(), differences.end(), std::back_inserter(signs),
               [](double difference) { return std::abs(difference) > kRoundingDecibels; });
  if (signs.size() > 1) {
    const std::vector<std::size_t> ranks = doubled_ranks(signs);
    std::size_t positive = 0;
    for (std::size_t i = 0; i < signs.size(); ++i) {
      positive += signs[i] > 0 ? ranks[i] : 0;
    }
    test.w = static_cast<double>(positive) / 2;
    test.p = chance_of_rank_sum(ranks, positive);
  }
  return test;
}

double two_tailed_p(const PairedTest& test) {
  if (std::isnan(test.t)) {
    return kUndefined;
  }
  return 2 * boost::math::cdf(Moments{test.n}.distribution(), -std::abs(test.t));
}

}  // namespace qpcp
