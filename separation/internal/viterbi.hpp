#pragma once

#include <armadillo>

namespace qpcp::internal {

/// The rows p, one for each column t, that maximise Σ score(p[t], t) less `step_cost` for each row
/// that p moves from one column to the next, beyond `free_steps`. There must be a column.
arma::uvec viterbi_path(arma::mat score, double step_cost, int free_steps = 0);

}  // namespace qpcp::internal
