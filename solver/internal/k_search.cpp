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

/// A sample of a matrix, with a tenth of its entries hidden.
template <typename Matrix>
class HeldOut {
 public:
  HeldOut(const Matrix& x, const PcpOptions& options, const Watch& watch)
      : most_error_(1024 * Magnitudes(entries_of(x, options.observed)).median()),
        sample_(x, options, window_for_k(entries_of(x)), watch),
        hidden_(sample_.hide_a_tenth()) {
    if (hidden_.is_empty()) {
      throw std::invalid_argument("too few entries are observed to choose k by hiding some");
    }
    make_coarse(sample_.options);
  }

  double error_at(double k) {
    sample_.options.k = k;
    const arma::vec errors = sample_.errors_at(hidden_, pcp(sample_.x, sample_.options).low_rank);
    return arma::mean(arma::clamp(errors, 0, most_error_));
  }

 private:
  /// A hidden outlier is as far from every A. This keeps a huge one from drowning the rest.
  double most_error_;
  Sample<Matrix> sample_;
  arma::uvec hidden_;
};

template <typename Matrix>
std::vector<TriedK> search_k(const std::vector<Matrix>& matrices, const PcpOptions& options,
                             const std::function<void(std::string_view)>& watch) {
  constexpr int kCoarseSteps = 8;  // Half octaves, from 0.5 up.
  constexpr std::array kFineOctaves{0.25, 0.125};
  std::vector<TriedK> tried;
  std::vector<HeldOut<Matrix>> samples;
  for (const Matrix& x : matrices) {
    entries_of(x).require_like("weights", options.weights);
    samples.emplace_back(x, options, [&] {
      watch(fmt::format("choosing k: trial {} of {}", tried.size() + 1,
                        kCoarseSteps + 2 * kFineOctaves.size()));
    });
  }
  const auto attempt = [&](double k) {
    TriedK trial{std::round(100 * k) / 100, 0};
    for (HeldOut<Matrix>& sample : samples) {
      trial.error += sample.error_at(trial.k) / static_cast<double>(samples.size());
    }
    tried.insert(std::ranges::upper_bound(tried, trial.k, {}, &TriedK::k), trial);
  };
  for (int step = 0; step < kCoarseSteps; ++step) {
    attempt(std::exp2(step / 2.0 - 1));
  }
  for (const double octaves : kFineOctaves) {
    const double centre = best_k(tried);
    attempt(centre * std::exp2(-octaves));
    attempt(centre * std::exp2(octaves));
  }
  return tried;
}

double best_k(const std::vector<TriedK>& tried) {
  // As a share of the range of the errors, what the coarse solves cannot tell apart.
  constexpr double kTie = 2e-3;
  const auto errors = std::ranges::minmax(tried, {}, &TriedK::error);
  std::vector<TriedK> ties;
  std::ranges::copy_if(tried, std::back_inserter(ties), [&](TriedK trial) {
    return trial.error - errors.min.error <= kTie * (errors.max.error - errors.min.error);
  });
  const double middle = std::sqrt(ties.front().k * ties.back().k);
  return std::ranges::min(ties, {},
                          [&](TriedK trial) { return std::abs(std::log(trial.k / middle)); })
      .k;
}

template std::vector<TriedK> search_k(const std::vector<arma::mat>&, const PcpOptions&,
                                      const std::function<void(std::string_view)>&);
template std::vector<TriedK> search_k(const std::vector<arma::cx_mat>&, const PcpOptions&,
                                      const std::function<void(std::string_view)>&);
template std::vector<TriedK> search_k(const std::vector<QuaternionMatrix>&, const PcpOptions&,
                                      const std::function<void(std::string_view)>&);

}  // namespace qpcp::internal
