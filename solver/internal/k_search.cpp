#include "solver/internal/k_search.hpp"

#include "solver/internal/magnitudes.hpp"

namespace qpcp::internal {
namespace {

/// Since λ follows the longer side, fewer lines of that side want the same k, so long as it stays
/// well the longer.
Window window_for_k(const Entries<const double>& x) {
  constexpr Index kMostShorter = 600;
  constexpr Index kEnoughNumbers = 200'000;
  const auto [shorter, longer] = std::minmax(x.rows, x.cols);
  const Index side = std::min(shorter, kMostShorter);
  return Window::spread_over(
      x, side,
      std::min(longer * side / shorter, std::max(4 * side, kEnoughNumbers / x.parts / side)));
}

}  // namespace

template <typename Matrix>
std::vector<TriedK> search_k(const Matrix& x, const PcpOptions& options, const Watch& watch) {
  const Entries<const double> whole = entries_of(x, options.observed);
  whole.require_like("weights", options.weights);
  // A hidden outlier is as far from every A. This keeps a huge one from drowning the rest.
  const double most_error = 1024 * Magnitudes(whole).median();
  Sample sample(x, options, window_for_k(whole), watch);
  make_coarse(sample.options);
  const arma::uvec hidden = sample.hide_a_tenth();
  if (hidden.is_empty()) {
    throw std::invalid_argument("too few entries are observed to choose k by hiding some");
  }
  std::vector<TriedK> tried;
  const auto attempt = [&](double k) {
    const double round_k = sample.options.k = std::round(100 * k) / 100;
    const arma::vec errors = sample.errors_at(hidden, pcp(sample.x, sample.options).low_rank);
    tried.insert(std::ranges::upper_bound(tried, round_k, {}, &TriedK::k),
                 {round_k, arma::mean(arma::clamp(errors, 0, most_error))});
  };
  for (int half_octaves = -2; half_octaves <= 5; ++half_octaves) {
    attempt(std::exp2(half_octaves / 2.0));
  }
  for (const double octaves : {0.25, 0.125}) {
    const double centre = best_k(tried);
    attempt(centre * std::exp2(-octaves));
    attempt(centre * std::exp2(octaves));
  }
  return tried;
}

double best_k(const std::vector<TriedK>& tried) {
  // As a share of the range of the errors, what the coarse solves cannot tell apart.
  constexpr double kTie = 2e-3;
  const auto [best, worst] = std::ranges::minmax(tried, {}, &TriedK::error);
  std::vector<TriedK> ties;
  std::ranges::copy_if(tried, std::back_inserter(ties),
                       [&, best = best, worst = worst](TriedK trial) {
                         return trial.error - best.error <= kTie * (worst.error - best.error);
                       });
  const double middle = std::sqrt(ties.front().k * ties.back().k);
  return std::ranges::min(ties, {},
                          [&](TriedK trial) { return std::abs(std::log(trial.k / middle)); })
      .k;
}

template std::vector<TriedK> search_k(const arma::mat&, const PcpOptions&, const Watch&);
template std::vector<TriedK> search_k(const arma::cx_mat&, const PcpOptions&, const Watch&);
template std::vector<TriedK> search_k(const QuaternionMatrix&, const PcpOptions&, const Watch&);

}  // namespace qpcp::internal
