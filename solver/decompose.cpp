#include "qpcp/solver/decompose.hpp"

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

}  // namespace

template <typename Matrix>
PcpResult<Matrix> decompose(Matrix x, PcpOptions options, const DecomposeSteps& steps) {
  validate(options);
  if (steps.choose_k && options.lambda) {
    throw std::invalid_argument("k cannot be chosen if lambda is given");
  }
  const auto watching = [&](std::string_view step) {
    return [&steps, step] { steps.watch(step); };
  };
  internal::NoiseLevel level{options.noise};
  if (steps.estimate_noise) {
    level = internal::noise_level(x, options.observed, watching("estimating the noise"));
    options.noise = level.sigma;
  }
  std::vector<TriedK> search;
  if (steps.choose_k) {
    search = internal::search_k(x, options, watching("choosing k"));
    options.k = internal::best_k(search);
  }
  PcpResult<Matrix> result = steps.refit && options.noise > 0
                                 ? solve_and_refit(x, options, watching("refitting"))
                                 : pcp(std::move(x), options);
  PcpSummary& summary = result.summary;
  summary.too_thin &= !steps.choose_k;
  summary.k_search = std::move(search);
  summary.noise_is_doubtful = level.doubtful;
  return result;
}

template PcpResult<arma::mat> decompose(arma::mat, PcpOptions, const DecomposeSteps&);
template PcpResult<arma::cx_mat> decompose(arma::cx_mat, PcpOptions, const DecomposeSteps&);
template PcpResult<QuaternionMatrix> decompose(QuaternionMatrix, PcpOptions, const DecomposeSteps&);

}  // namespace qpcp
