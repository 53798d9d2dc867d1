#include "qpcp/solver/options.hpp"

#include <fmt/format.h>
#include <algorithm>

#include <stdexcept>
#include <string_view>

namespace qpcp {
namespace {

void require_option(std::string_view field, double value, bool holds, std::string_view rule) {
  if (!holds) {
    throw std::invalid_argument(fmt::format("{} is {}, but must be {}", field, value, rule));
  }
}

void require_positive(std::string_view field, std::optional<double> value) {
  if (value) {
    require_option(field, *value, kPositiveRange.holds(*value), "positive and finite");
  }
}

}  // namespace

PcpOptions profile_options(Profile profile) {
  PcpOptions options;
  switch (profile) {
    case Profile::exact:
      options.precision = Precision::mixed;
      break;
    case Profile::fast:
      options.precision = Precision::single;
      options.tolerance = 2e-3;
      options.extrapolate = true;
      break;
    case Profile::optimal:
      options.precision = Precision::mixed;
      options.gap = 1e-5;
      options.max_iterations = 5000;
      break;
  }
  return options;
}

void validate(const PcpOptions& options) {
  require_positive("k", options.k);
  require_positive("lambda", options.lambda);
  require_positive("mu0_scale", options.mu0_scale);
  require_positive("mu0", options.mu0);
  require_option("noise", options.noise, kNoiseRange.holds(options.noise), "at least 0 and finite");
  require_option("noise", options.noise, options.noise == 0 || options.gap,
                 "0 in the paper's loop; choose the profile optimal");
  if (const std::optional<double> gap = options.gap) {
    require_option("gap", *gap, kGapRange.holds(*gap), "above 0 and below 1");
    require_option(
        "gap", *gap, options.precision != Precision::single && !options.extrapolate,
        "left out with single precision or extrapolation, which are for the paper's loop");
  }
  require_option("rho", options.rho, kRhoRange.holds(options.rho), "at least 1 and finite");
  require_option("tolerance", options.tolerance, kToleranceRange.holds(options.tolerance),
                 "in [0, 1)");
  require_option(
      "tolerance", options.tolerance,
      options.precision != Precision::single || options.tolerance >= kSinglePrecisionTolerance,
      fmt::format("at least {} in single precision", kSinglePrecisionTolerance));
  require_option("max_iterations", options.max_iterations,
                 kIterationsRange.holds(options.max_iterations), "at least 1");
  const arma::mat& weights = options.weights;
  const auto* bad = std::find_if(weights.begin(), weights.end(),
                                 [](double weight) { return !kWeightRange.holds(weight); });
  if (bad != weights.end()) {
    const arma::uword at = bad - weights.begin();
    require_option(fmt::format("weights({}, {})", at % weights.n_rows, at / weights.n_rows), *bad,
                   false, "at least 0 and finite");
  }
}

}  // namespace qpcp
