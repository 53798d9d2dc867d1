#include "solver/internal/refit.hpp"

#include "solver/internal/entrywise.hpp"
#include "solver/internal/magnitudes.hpp"
#include "solver/internal/packing.hpp"
#include "solver/internal/partial_eigensolver.hpp"

namespace qpcp::internal {
namespace {

/// Projects each of a sequence of like matrices on nearly its leading left singular vectors, which
/// it follows by one step of subspace iteration for each.
class Truncation {
 public:
  /// Starts from the columns' span of a matrix of this rank.
  Truncation(View<double> low_rank, Index rank) : rows_(low_rank.rows) {
    const View<double> start = basis_.zeros(round_up(rows_, kPadding), rank, low_rank.parts);
    std::mt19937_64 random(rank);
    for (Index col = 0; col < rank; ++col) {
      std::generate_n(start.column(col), rows_, [&] { return std::ldexp(random(), -63) - 1; });
    }
    follow(low_rank);
    follow(low_rank);
  }

  void apply(View<double> z) {
    follow(z);
    multiplier_.project(vectors(), vectors(), z, Update::assign);
  }

 private:
  [[nodiscard]] View<double> vectors() const {
    return basis_.view().block(0, 0, rows_, basis_.view().cols);
  }

  void follow(View<double> z) {
    const View<double> basis = basis_.view();
    Planar<double> next;
    multiplier_.gram_times(z, vectors(), next.resize(rows_, basis.cols, basis.parts));
    copy(next.view(), basis);
    for (Index count = 1; count <= basis.cols; ++count) {
      if (!orthonormalise_last(basis.columns(0, count))) {  // It is lost in rounding.
        const View<double> last = basis.columns(count - 1, 1);
        set_sum(last, 0, last, 0, last);
      }
    }
  }

  Index rows_;
  Planar<double> basis_;
  Multiplier multiplier_;
};

/// Writes to `z` the entries of X that are within their weight times `reach` of A, and A's for the
/// rest.
void fill_from_fit(View<double> z, View<double> x, View<double> a, View<double> weights,
                   double reach) {
  with_parts(x.parts, [&](auto parts) {
    for_each_column(x.cols, [&](Index col) {
      for (Index row = 0; row < x.rows; ++row) {
        const bool inlier = entry_modulus<parts>([&](Index part) {
                              return x(row, col, part) - a(row, col, part);
                            }) < reach * weights(row, weights.cols > 1 ? col : 0);
        for (Index part = 0; part < parts; ++part) {
          z(row, col, part) = (inlier ? x : a)(row, col, part);
        }
      }
    });
  });
}

/// Alternates between that and the truncation, until A moves by less than `enough`. Returns the
/// rounds that it took.
int alternate(Planar<double>& low_rank, View<double> x, View<double> weights, Index rank,
              double reach, double enough, const Watch& watch) {
  constexpr int kMostRounds = 100;
  Truncation truncation(low_rank.view(), rank);
  Planar<double> next;
  next.resize(x.rows, x.cols, x.parts);
  int rounds = 0;
  for (double step = HUGE_VAL; step > enough && rounds < kMostRounds; ++rounds) {
    fill_from_fit(next.view(), x, low_rank.view(), weights, reach);
    truncation.apply(next.view());
    set_sum(low_rank.view(), 1, low_rank.view(), -1, next.view());
    step = frobenius_norm(low_rank.view());
    std::swap(low_rank, next);
    watch();
  }
  return rounds;
}

}  // namespace

Refit refit(Entries<const double> x, const PcpOptions& options, Index rank,
            Entries<double> low_rank, Entries<double> sparse, const Watch& watch) {
  const Entries<const double> fitted = low_rank.as_const();
  const Index parts = x.noisy_parts();
  const double reach = noise_reach(parts) * options.noise;
  Refit done;
  if (rank > 0) {
    const Packing packing = packing_for(x, Magnitudes(fitted).largest());
    // The error that the noise leaves in even the best fit.
    const double least_error =
        options.noise * std::sqrt(static_cast<double>(parts * rank * (x.rows + x.cols - rank)));
    Planar<double> packed = pack<double>(fitted, packing);
    done.rounds = alternate(packed, pack<double>(x, packing).view(),
                            pack_weights<double>(x, options.weights, packing).view(), rank,
                            reach / packing.unit, least_error / 100 / packing.unit, watch);
    unpack_into(low_rank, packed.view(), packing);
  }
  for (Index entry = 0; entry < x.size(); ++entry) {
    const double weight = options.weights.is_empty() ? 1 : options.weights[entry];
    const bool outlier = x.has(entry) && distance(x, fitted, entry) >= reach * weight;
    for (Index part = 0; part < x.parts; ++part) {
      sparse(entry, part) = outlier ? x(entry, part) - fitted(entry, part) : 0;
    }
    done.sparsity += outlier ? 1 : 0;
  }
  done.sparsity /= static_cast<double>(x.size());
  return done;
}

}  // namespace qpcp::internal
