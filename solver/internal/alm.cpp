#include "solver/internal/alm.hpp"

#include <utility>

#include "solver/internal/iterates.hpp"

namespace qpcp::internal {

// Algorithm 1 of Chan and Yang (2016).
template <typename Real>
Solution<Real> inexact_alm(PackedProblem<Real> problem, const PcpOptions& options) {
  const double rho = problem.rho;
  const double unit = problem.unit;
  Iterates<Real> iterates(std::move(problem), options);  // A = E = 0
  if (iterates.spectral_norm() == 0) {
    return iterates.finish(Termination::converged);
  }
  double mu = options.mu0 ? *options.mu0 * unit : options.mu0_scale / iterates.spectral_norm();
  iterates.start_dual(mu);  // Y = X / max(‖X‖₂, max|x|/λ)

  for (int iteration = 1; iteration <= options.max_iterations; ++iteration) {
    const IterationSummary& round = options.order == UpdateOrder::sparse_first
                                        ? iterates.update_sparse_low_rank_dual(mu)
                                        : iterates.update_low_rank_sparse_dual(mu);
    mu *= rho;

    const bool cancelled = options.callback && options.callback(round) == Progress::cancel;
    if (iterates.converged()) {
      return iterates.finish(Termination::converged);
    }
    if (cancelled) {
      return iterates.finish(Termination::cancelled);
    }
  }
  return iterates.finish(Termination::iteration_limit);
}

template Solution<float> inexact_alm(PackedProblem<float>, const PcpOptions&);
template Solution<double> inexact_alm(PackedProblem<double>, const PcpOptions&);

}  // namespace qpcp::internal
