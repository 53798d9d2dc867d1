#include "separation/internal/viterbi.hpp"

namespace qpcp::internal {
namespace {

/// Across silent frames a jump costs the same whenever it is made. Tracing the path back with
/// jumps this much dearer settles such ties by rule (jump early), not by rounding error.
constexpr double kPitchTieBreak = 1 + 1e-6;

/// Entry i is the maximum over j of score[j] − step_cost·max(|i − j| − free_steps, 0). As the cost
/// is linear in the distance, one sweep each way finds it without trying every pair.
arma::vec best_arrival_scores(arma::vec score, double step_cost, int free_steps) {
  const arma::uword pairs = score.n_elem - 1;
  for (int step = 0; step < free_steps; ++step) {
    const arma::vec larger = arma::max(score.head(pairs), score.tail(pairs));
    score.head(pairs) = larger;
    score.tail(pairs) = arma::max(score.tail(pairs), larger);
  }
  for (arma::uword i = 1; i < score.n_elem; ++i) {
    score[i] = std::max(score[i], score[i - 1] - step_cost);
  }
  for (arma::uword i = score.n_elem - 1; i > 0; --i) {
    score[i - 1] = std::max(score[i - 1], score[i] - step_cost);
  }
  return score;
}

}  // namespace

arma::uvec viterbi_path(arma::mat score, double step_cost, int free_steps) {
  for (arma::uword frame = 1; frame < score.n_cols; ++frame) {
    score.col(frame) += best_arrival_scores(score.col(frame - 1), step_cost, free_steps);
  }
  const arma::vec rows = arma::regspace(0, static_cast<double>(score.n_rows - 1));
  arma::uvec path(score.n_cols);
  path.back() = score.col(score.n_cols - 1).index_max();
  for (arma::uword frame = score.n_cols - 1; frame > 0; --frame) {
    const arma::vec steps =
        arma::clamp(arma::abs(rows - rows[path[frame]]) - free_steps, 0, arma::datum::inf);
    const arma::vec reach = score.col(frame - 1) - kPitchTieBreak * step_cost * steps;
    path[frame - 1] = reach.index_max();
  }
  return path;
}

}  // namespace qpcp::internal
