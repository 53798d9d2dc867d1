#include "qpcp/eval/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace qpcp {
namespace {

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

}  // namespace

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

PairedTest paired_t_test(const std::vector<double>& differences) {
  constexpr double kRoundingDecibels = 1e-9;
  const Moments moments = moments_of(differences, std::vector(differences.size(), 1.0));
  PairedTest test{moments.n, moments.mean};
  if (moments.standard_error > kRoundingDecibels) {
    test.t = moments.mean / moments.standard_error;
    test.p = boost::math::cdf(boost::math::complement(moments.distribution(), test.t));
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
