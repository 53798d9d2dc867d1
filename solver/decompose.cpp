#include "qpcp/solver/decompose.hpp"

#include "solver/internal/decompose_alike.hpp"
#include "solver/internal/k_search.hpp"
#include "solver/internal/noise_level.hpp"
#include "solver/internal/refit.hpp"

namespace qpcp {
namespace {

template <typename Matrix>
PcpResult<Matrix> solve_and_refit(const Matrix& x, const PcpOptions& options,
                                  const internal::Watch& watch) {
  PcpResult<Matrix> result = pcp(x, options);
  if (result.summary.termination != Termination::cancelled) {
    result.summary.refit = internal::refit(x, options, result, watch);
  }
  return result;
}

/// The root of the mean variance.
template <typename Matrix>
internal::NoiseLevel common_noise_level(const std::vector<Matrix>& matrices,
                                        const arma::uchar_mat& observed,
                                        const internal::Watch& watch) {
  internal::NoiseLevel common;
  for (const Matrix& x : matrices) {
    const internal::NoiseLevel own = internal::noise_level(x, observed, watch);
    common.sigma = std::hypot(common.sigma, own.sigma / std::sqrt(matrices.size()));
    common.doubtful |= own.doubtful;
  }
  return common;
}

}  // namespace

template <typename Matrix>
std::vector<PcpResult<Matrix>> internal::decompose_alike(std::vector<Matrix> matrices,
                                                         PcpOptions options,
                                                         const DecomposeSteps& steps) {
  validate(options);
  if (steps.choose_k && options.lambda) {
    throw std::invalid_argument("k cannot be chosen if lambda is given");
  }
  const auto watching = [&](std::string_view step) {
    return [&steps, step] { steps.watch(step); };
  };
  NoiseLevel level{options.noise};
  if (steps.estimate_noise) {
    level = common_noise_level(matrices, options.observed, watching("estimating the noise"));
    options.noise = level.sigma;
  }
  std::vector<TriedK> search;
  if (steps.choose_k) {
    search = search_k(matrices, options, steps.watch);
    options.k = best_k(search);
  }
  std::vector<PcpResult<Matrix>> results;
  results.reserve(matrices.size());
  for (Matrix& x : matrices) {
    results.push_back(steps.refit && options.noise > 0
                          ? solve_and_refit(x, options, watching("refitting"))
                          : pcp(std::move(x), options));
    PcpSummary& summary = results.back().summary;
    summary.too_thin &= !steps.choose_k;
    summary.k_search = search;
    summary.noise_is_doubtful = level.doubtful;
    if (summary.termination == Termination::cancelled) {  // The others get one round each.
      options.callback = [](const IterationSummary& /*round*/) { return Progress::cancel; };
    }
  }
  return results;
}

template <typename Matrix>
PcpResult<Matrix> decompose(Matrix x, PcpOptions options, const DecomposeSteps& steps) {
  std::vector<Matrix> alone;
  alone.push_back(std::move(x));
  return std::move(internal::decompose_alike(std::move(alone), std::move(options), steps).front());
}

template std::vector<PcpResult<arma::mat>> internal::decompose_alike(std::vector<arma::mat>,
                                                                     PcpOptions,
                                                                     const DecomposeSteps&);
template PcpResult<arma::mat> decompose(arma::mat, PcpOptions, const DecomposeSteps&);
template PcpResult<arma::cx_mat> decompose(arma::cx_mat, PcpOptions, const DecomposeSteps&);
template PcpResult<QuaternionMatrix> decompose(QuaternionMatrix, PcpOptions, const DecomposeSteps&);

}  // namespace qpcp
