#include "qpcp/solver/noise.hpp"

#include "solver/internal/magnitudes.hpp"
#include "solver/internal/noise_floor.hpp"
#include "solver/internal/noise_level.hpp"
#include "solver/internal/refit.hpp"

namespace qpcp {
namespace internal {
namespace {

/// The rows or columns of a matrix.
struct Lines {
  const Entries<const double>& x;
  const arma::uvec& along;  ///< The places in each that count.
  Index line_step;
  Index place_step;

  /// Whether two lines agree wherever both are observed, or with `line` itself as the other,
  /// whether it is constant. A few places may agree by chance.
  [[nodiscard]] bool repeats(Index line, Index other) const {
    constexpr Index kBeyondChance = 8;
    Index agreed = 0;
    std::optional<Index> first;
    for (const Index place : along) {
      const Index entry = line * line_step + place * place_step;
      const Index twin =
          line == other ? first.value_or(entry) : other * line_step + place * place_step;
      if (x.has(entry) && x.has(twin)) {
        for (Index part = 0; part < x.parts; ++part) {
          if (x(entry, part) != x(twin, part)) {
            return false;
          }
        }
        first = twin;
        ++agreed;
      }
    }
    return agreed >= kBeyondChance;
  }

  /// Those that can hold noise of their own.
  [[nodiscard]] arma::uvec distinct(const arma::uvec& lines) const {
    std::vector<arma::uword> kept;
    for (const Index line : lines) {
      if (!repeats(line, line) &&
          std::ranges::none_of(kept, [&](Index other) { return repeats(line, other); })) {
        kept.push_back(line);
      }
    }
    return kept;
  }
};

/// The σ of noise whose entries have these moduli, among which are some outliers.
double scale_of_noise(arma::vec moduli, Index parts) {
  const double median_modulus = std::array{0.6745, 1.1774, 1.5382, 1.8321}[parts - 1];  // Of χ.
  double sigma = HUGE_VAL;
  for (int trimming = 0; trimming < 3; ++trimming) {
    moduli = moduli(arma::find(moduli <= noise_reach(parts) * sigma)).eval();
    sigma = arma::median(moduli) / median_modulus;
  }
  return sigma;
}

/// Filled gaps hold no noise, and blur the floor of the singular values. So this goes by residuals.
/// Those of a least-squares fit are too small, by the factor by which its errors on hidden entries
/// are too large. It starts from plain PCP's errors on those, and comes down by refitted solves.
template <typename Matrix>
NoiseLevel level_by_residuals(Sample<Matrix> sample, const Watch& watch) {
  constexpr int kMostSolves = 8;
  constexpr double kMostOverfit = 5;
  const arma::uvec hidden = sample.hide_a_tenth();
  PcpOptions& options = sample.options;
  const arma::uvec seen = arma::find(options.observed);
  if (hidden.is_empty()) {
    return {0, true};
  }
  const Index noisy_parts = entries_of(sample.x, options.observed).noisy_parts();
  const auto scale_at = [&](const arma::uvec& places, const Matrix& low_rank) {
    return scale_of_noise(sample.errors_at(places, low_rank), noisy_parts);
  };
  double sigma = scale_at(hidden, pcp(sample.x, options).low_rank);
  options.gap = 1e-3;
  make_coarse(options);
  for (int solve = 0; solve < kMostSolves && sigma > 0; ++solve) {
    options.noise = sigma;
    PcpResult<Matrix> parts = pcp(sample.x, options);
    refit(sample.x, options, parts, watch);
    const double residual = scale_at(seen, parts.low_rank);
    const double error = scale_at(hidden, parts.low_rank);
    sigma = std::sqrt(residual * error);
    if (sigma > 0.95 * options.noise) {
      return {sigma, error > kMostOverfit * residual || final_rank(parts.summary) == 0};
    }
  }
  return {sigma, sigma > 0};
}

}  // namespace

template <typename Matrix>
NoiseLevel noise_level(const Matrix& x, const arma::uchar_mat& observed, const Watch& watch) {
  const Entries<const double> given = entries_of(x, observed);
  const Magnitudes finite(given);  // Names a bad entry by its place in the whole.
  if (std::min(given.rows, given.cols) < kLeastSideForNoise) {
    throw std::invalid_argument(
        fmt::format("a {}×{} matrix is too small to tell noise from signal; give the noise's "
                    "standard deviation",
                    given.rows, given.cols));
  }
  const Window spread = Window::spread_over(given, 600, 2400);
  const Window window{Lines{given, spread.cols, 1, given.rows}.distinct(spread.rows),
                      Lines{given, spread.rows, given.rows, 1}.distinct(spread.cols)};
  const Index side = std::min(window.rows.n_elem, window.cols.n_elem);
  if (side < 2) {  // Any noise would have told the lines apart.
    return {};
  }
  PcpOptions options = profile_options(Profile::exact);
  options.observed = observed;
  Sample sample(x, options, window, watch);
  const arma::uchar_mat& flags = sample.options.observed;
  NoiseLevel level;
  if (10 * arma::accu(flags == 0) > flags.n_elem) {
    level = level_by_residuals(std::move(sample), watch);
  } else {
    const PcpResult<Matrix> parts = pcp(sample.x, sample.options);
    level.sigma = noise_floor(entries_of(sample.x), entries_of(parts.low_rank),
                              entries_of(parts.sparse), flags)
                      .sigma;
  }
  level.doubtful |= side < kLeastSideForNoise;
  return level;
}

template NoiseLevel noise_level(const arma::mat&, const arma::uchar_mat&, const Watch&);
template NoiseLevel noise_level(const arma::cx_mat&, const arma::uchar_mat&, const Watch&);
template NoiseLevel noise_level(const QuaternionMatrix&, const arma::uchar_mat&, const Watch&);

}  // namespace internal

double estimate_noise(const arma::mat& x, const arma::uchar_mat& observed) {
  return internal::noise_level(x, observed, [] {}).sigma;
}

double estimate_noise(const arma::cx_mat& x, const arma::uchar_mat& observed) {
  return internal::noise_level(x, observed, [] {}).sigma;
}

double estimate_noise(const QuaternionMatrix& x, const arma::uchar_mat& observed) {
  return internal::noise_level(x, observed, [] {}).sigma;
}

}  // namespace qpcp
