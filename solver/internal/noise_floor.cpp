#include "solver/internal/noise_floor.hpp"

#include <numeric>

#include "qpcp/compute/blas.hpp"
#include "solver/internal/householder.hpp"
#include "solver/internal/magnitudes.hpp"
#include "solver/internal/packing.hpp"

namespace qpcp::internal {
namespace {

/// Replaces X's outliers and missing entries by those of A. Returns the share of entries that stay.
/// Noise goes to E too, but outliers are few and far larger.
double replace_outliers(Entries<double> x, Entries<const double> low_rank,
                        Entries<const double> sparse, const arma::uchar_mat& observed) {
  arma::vec moduli(x.size());
  for (Index entry = 0; entry < x.size(); ++entry) {
    moduli[entry] = sparse.modulus(entry);
  }
  const arma::vec seen = moduli(arma::find(observed));
  const double limit = 8 * arma::as_scalar(arma::quantile(seen, arma::vec{0.7}));
  const arma::uvec replaced = arma::find(moduli > limit || arma::vectorise(observed) == 0);
  for (const Index entry : replaced) {
    for (Index part = 0; part < x.parts; ++part) {
      x(entry, part) = low_rank(entry, part);
    }
  }
  return 1 - static_cast<double>(replaced.n_elem) / static_cast<double>(x.size());
}

/// In ascending order.
std::vector<double> squared_singular_values(View<double> x) {
  const SerialBlas serial;
  Multiplier multiplier;
  HouseholderReduction<double> reduction;
  return TridiagonalSolver().largest(reduction.reduce_gram(x, multiplier), x.rows, false).values;
}

/// For an m×n matrix, m ≤ n, with a signal of unknown rank r. All but r of its squared singular
/// values add up to (m − r)(n − r) variances, and noise alone has none above (√m + √n)² of them.
/// The guess at r starts high, and falls until both agree. `blur` widens what counts as the floor.
NoiseFloor floor_beside_signal(const std::vector<double>& squares, Index n, double blur) {
  const Index m = squares.size();
  const double edge = 1.2 * std::pow(std::sqrt(m) + std::sqrt(n), 2);
  for (Index rank = m / 2;;) {
    const double variance = std::accumulate(squares.data(), squares.data() + m - rank, 0.0) /
                            static_cast<double>((m - rank) * (n - rank));
    const auto count_above = [&](double edges) -> Index {
      return std::ranges::count_if(squares,
                                   [&](double square) { return square > edges * edge * variance; });
    };
    if (const Index above = count_above(1); above < rank) {
      rank = above;
    } else {
      return {std::sqrt(std::max(variance, 0.0)),
              above < m / 2 && count_above(4 * blur) == count_above(1.5 * blur)};
    }
  }
}

}  // namespace

NoiseFloor noise_floor(Entries<double> x, Entries<const double> low_rank,
                       Entries<const double> sparse, const arma::uchar_mat& observed) {
  Entries<const double> given = x.as_const();
  given.observed = observed.memptr();
  const auto parts = static_cast<double>(given.noisy_parts());
  const double kept = replace_outliers(x, low_rank, sparse, observed);
  const Entries<const double> rest = x.as_const();
  const Magnitudes magnitudes(rest);
  const Packing packing = packing_for(rest, magnitudes.largest());
  NoiseFloor floor =
      floor_beside_signal(squared_singular_values(pack<double>(rest, packing).view()),
                          std::max(x.rows, x.cols), 1 / (kept * kept));
  floor.sigma *= packing.unit / std::sqrt(kept * parts);
  // Dense noise would not leave most entries far smaller than itself.
  floor.stands_clear &= magnitudes.median() > floor.sigma / 2;
  return floor;
}

}  // namespace qpcp::internal
