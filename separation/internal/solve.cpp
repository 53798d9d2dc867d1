#include "separation/internal/solve.hpp"

#include <fmt/format.h>
#include <stdexcept>

#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/separation/masks.hpp"
#include "separation/internal/frames.hpp"

namespace qpcp::internal {

template <typename Matrix>
PcpResult<Matrix> SpectrogramSolver::solve(Matrix x, const PcpOptions& options) {
  const Stopwatch watch;
  PcpResult<Matrix> result = pcp(std::move(x), options);
  // Parts that were asked to be the optimum are of no use if they are not shown to be.
  if (options.gap && result.summary.termination == Termination::iteration_limit) {
    throw std::runtime_error(fmt::format(
        "the solver did not converge to a duality gap of {:g} within {} rounds; it proved {:.2g}",
        *options.gap, options.max_iterations, result.summary.duality_gap));
  }
  summaries.push_back(std::move(result.summary));
  seconds += watch.seconds();
  return result;
}

Spectrogram SpectrogramSolver::solve_with_phase(Spectrogram mixture, const PcpOptions& options,
                                                bool low_rank) {
  if (mixture.size() == 1) {
    PcpResult<arma::cx_mat> result = solve(std::move(mixture[0]), options);
    return as_spectrogram(std::move(low_rank ? result.low_rank : result.sparse));
  }
  PcpResult<QuaternionMatrix> result =
      solve(QuaternionMatrix{std::move(mixture[0]), std::move(mixture[1])}, options);
  QuaternionMatrix& part = low_rank ? result.low_rank : result.sparse;
  mixture[0] = std::move(part.p);
  mixture[1] = std::move(part.q);
  return mixture;
}

Spectrogram SpectrogramSolver::sparse_part(Spectrogram mixture, arma::mat weights) {
  PcpOptions weighted;
  if (!weights.is_empty()) {
    weighted = options_;
    weighted.weights = std::move(weights);
  }
  const PcpOptions& options = weighted.weights.is_empty() ? options_ : weighted;
  if (field_ != Field::real) {
    return solve_with_phase(std::move(mixture), options, false);
  }
  const arma::mat sparse = solve(joint_modulus(mixture), options).sparse;
  for_each_entry(arma::size(sparse), [&](arma::uword bin, arma::uword frame) {
    std::complex<double>& x = mixture[0].at(bin, frame);
    x = modulus(x) > 0 ? x * (sparse.at(bin, frame) / modulus(x)) : sparse.at(bin, frame);
  });
  return mixture;
}

arma::mat SpectrogramSolver::accompaniment_share(const Spectrogram& mixture,
                                                 const arma::mat& mask) {
  constexpr double kWeightUnderVoice = 0.07;  // And greater by 1 where the mask is 0.
  PcpOptions options = options_;
  options.observed.reset();
  options.mu0.reset();
  options.weights = tabulate(arma::size(mask), [&](arma::uword bin, arma::uword frame) {
    return kWeightUnderVoice + 1 - mask.at(bin, frame);
  });
  const auto root = [&](arma::uword bin, arma::uword frame) {
    return std::sqrt(std::sqrt(joint_power(mixture, bin, frame)));
  };
  Spectrogram compressed;
  for (std::size_t channel = 0; channel < mixture.size() && field_ != Field::real; ++channel) {
    compressed.push_back(tabulate(arma::size(mask), [&](arma::uword bin, arma::uword frame) {
      return share_of(mixture[channel].at(bin, frame), root(bin, frame));
    }));
  }
  arma::mat share = field_ == Field::real
                        ? solve(tabulate(arma::size(mask), root), options).low_rank
                        : joint_modulus(solve_with_phase(std::move(compressed), options, true));
  for_each_entry(arma::size(share), [&](arma::uword bin, arma::uword frame) {
    double& entry = share.at(bin, frame);
    entry = share_of(entry * entry, std::sqrt(joint_power(mixture, bin, frame)));
  });
  return share;
}

}  // namespace qpcp::internal
