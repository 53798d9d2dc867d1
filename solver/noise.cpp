#include "qpcp/solver/noise.hpp"

#include <numeric>

#include "qpcp/compute/blas.hpp"
#include "qpcp/solver/pcp.hpp"
#include "solver/internal/householder.hpp"
#include "solver/internal/magnitudes.hpp"
#include "solver/internal/packing.hpp"

namespace qpcp {
namespace {

using internal::Entries;
using internal::Index;

arma::uvec evenly_spaced(Index size, Index most) {
  const Index count = std::min(size, most);
  return arma::regspace<arma::uvec>(0, count - 1) * size / count;
}

template <typename Matrix>
Matrix submatrix(const Matrix& x, const arma::uvec& rows, const arma::uvec& cols) {
  if constexpr (std::is_same_v<Matrix, QuaternionMatrix>) {
    return {x.p(rows, cols), x.q(rows, cols)};
  } else {
    return x(rows, cols);
  }
}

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
std::vector<double> squared_singular_values(internal::View<double> x) {
  const SerialBlas serial;
  internal::Multiplier multiplier;
  internal::HouseholderReduction<double> reduction;
  return internal::TridiagonalSolver()
      .largest(reduction.reduce_gram(x, multiplier), x.rows, false)
      .values;
}

/// The variance of the entries of an m×n matrix, m ≤ n, apart from a signal of unknown rank r.
/// All but r of its squared singular values add up to (m − r)(n − r) variances, and noise alone has
/// none above (√m + √n)² of them. The guess at r starts high, and falls until both agree.
double variance_beside_signal(const std::vector<double>& squares, Index n) {
  const Index m = squares.size();
  const double edge = 1.2 * std::pow(std::sqrt(m) + std::sqrt(n), 2);
  for (Index rank = m / 2;;) {
    const double variance = std::accumulate(squares.data(), squares.data() + m - rank, 0.0) /
                            static_cast<double>((m - rank) * (n - rank));
    const Index above =
        std::ranges::count_if(squares, [&](double square) { return square > edge * variance; });
    if (above >= rank) {
      return std::max(variance, 0.0);
    }
    rank = above;
  }
}

template <typename Matrix>
double noise_of(const Matrix& x, const arma::uchar_mat& observed) {
  const Entries<const double> given = internal::entries_of(x, observed);
  const internal::Magnitudes finite(given);  // Names a bad entry by its place in the whole.
  if (std::min(given.rows, given.cols) < 8) {
    throw std::invalid_argument(
        fmt::format("a {}×{} matrix is too small to tell noise from signal; give the noise's "
                    "standard deviation",
                    given.rows, given.cols));
  }
  const bool tall = given.rows > given.cols;
  const arma::uvec rows = evenly_spaced(given.rows, tall ? 2400 : 600);
  const arma::uvec cols = evenly_spaced(given.cols, tall ? 600 : 2400);
  Matrix sample = submatrix(x, rows, cols);
  PcpOptions options = profile_options(Profile::exact);
  options.observed = observed.is_empty()
                         ? arma::uchar_mat(rows.n_elem, cols.n_elem, arma::fill::ones)
                         : submatrix(observed, rows, cols);
  const PcpResult<Matrix> parts = pcp(sample, options);
  const double kept =
      replace_outliers(internal::entries_of(sample), internal::entries_of(parts.low_rank),
                       internal::entries_of(parts.sparse), options.observed);

  const Entries<const double> rest = internal::entries_of(std::as_const(sample));
  const internal::Packing packing =
      internal::packing_for(rest, internal::Magnitudes(rest).largest());
  const double variance =
      variance_beside_signal(squared_singular_values(internal::pack<double>(rest, packing).view()),
                             std::max(rest.rows, rest.cols));
  return packing.unit * std::sqrt(variance / (kept * static_cast<double>(rest.parts)));
}

}  // namespace

double estimate_noise(const arma::mat& x, const arma::uchar_mat& observed) {
  return noise_of(x, observed);
}

double estimate_noise(const arma::cx_mat& x, const arma::uchar_mat& observed) {
  return noise_of(x, observed);
}

double estimate_noise(const QuaternionMatrix& x, const arma::uchar_mat& observed) {
  return noise_of(x, observed);
}

}  // namespace qpcp
