#pragma once

#include <functional>
#include <random>

#include "qpcp/solver/pcp.hpp"
#include "solver/internal/entries.hpp"

// Trial solves, on some of a matrix's rows and columns.

namespace qpcp::internal {

/// Called after each round of a step around the solve. It may throw to stop that.
using Watch = std::function<void()>;

inline arma::uvec evenly_spaced(Index size, Index most) {
  const Index count = std::min(size, most);
  return arma::regspace<arma::uvec>(0, count - 1) * size / count;
}

/// Some rows and columns.
struct Window {
  arma::uvec rows;
  arma::uvec cols;

  /// At most this many evenly spaced lines of each side.
  static Window spread_over(const Entries<const double>& x, Index shorter, Index longer) {
    const bool tall = x.rows > x.cols;
    return {evenly_spaced(x.rows, tall ? longer : shorter),
            evenly_spaced(x.cols, tall ? shorter : longer)};
  }

  template <typename Matrix>
  [[nodiscard]] Matrix of(const Matrix& x) const {
    if constexpr (std::is_same_v<Matrix, QuaternionMatrix>) {
      return {x.p(rows, cols), x.q(rows, cols)};
    } else {
      return x.is_empty() ? x : Matrix(x(rows, cols));
    }
  }

  /// Of `PcpOptions::observed`, but never empty.
  [[nodiscard]] arma::uchar_mat flags_of(const arma::uchar_mat& observed) const {
    return observed.is_empty() ? arma::uchar_mat(rows.n_elem, cols.n_elem, arma::fill::ones)
                               : of(observed);
  }
};

/// |a − b| at one entry.
inline double distance(const Entries<const double>& a, const Entries<const double>& b,
                       Index entry) {
  double result = 0;
  for (Index part = 0; part < a.parts; ++part) {
    result = std::hypot(result, a(entry, part) - b(entry, part));
  }
  return result;
}

/// A window of a problem. Its options always have `observed`, and their callback is the watch.
template <typename Matrix>
struct Sample {
  Sample(const Matrix& whole, const PcpOptions& given, const Window& window, const Watch& watch)
      : x(window.of(whole)), options(given) {
    options.weights = window.of(given.weights);
    options.observed = window.flags_of(given.observed);
    options.callback = [watch](const IterationSummary& /*round*/) {
      watch();
      return Progress::proceed;
    };
  }

  /// Marks a seeded tenth of the observed entries as missing, and returns them.
  arma::uvec hide_a_tenth() {
    const arma::uvec seen = arma::find(options.observed);
    std::mt19937_64 random(seen.n_elem);
    arma::uvec hidden((seen.n_elem + 8) / 10);
    for (Index place = 0; place < hidden.n_elem; ++place) {  // One of each ten in a row.
      hidden[place] = seen[std::min<Index>(10 * place + random() % 10, seen.n_elem - 1)];
    }
    options.observed(hidden).zeros();
    return hidden;
  }

  /// How far A is from X at these entries.
  [[nodiscard]] arma::vec errors_at(const arma::uvec& places, const Matrix& low_rank) const {
    const Entries<const double> given = entries_of(x);
    const Entries<const double> fitted = entries_of(low_rank);
    arma::vec errors(places.n_elem);
    std::transform(places.begin(), places.end(), errors.begin(),
                   [&](Index entry) { return distance(given, fitted, entry); });
    return errors;
  }

  Matrix x;
  PcpOptions options;
};

/// Accurate enough to compare settings by.
inline void make_coarse(PcpOptions& options) {
  constexpr int kMostRounds = 300;
  if (options.gap) {
    options.gap = std::max(*options.gap, 1e-3);
    options.tolerance = std::max(options.tolerance, 1e-3);
    options.max_iterations = kMostRounds;
    options.precision = Precision::mixed;
  }
}

}  // namespace qpcp::internal
