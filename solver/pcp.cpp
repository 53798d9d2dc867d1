#include "qpcp/solver/pcp.hpp"

#include <cmath>
#include <limits>
#include <type_traits>
#include <utility>

#include "solver/internal/alm.hpp"
#include "solver/internal/diagnosis.hpp"
#include "solver/internal/magnitudes.hpp"
#include "solver/internal/noise_floor.hpp"
#include "solver/internal/packing.hpp"
#include "solver/internal/sample.hpp"
#include "solver/internal/sweeps.hpp"

namespace qpcp {
namespace {

using internal::Entries;
using internal::Index;
using internal::Magnitudes;

/// An entry over this many times the median is clipped for the solve, which keeps the rest within
/// the range of single precision, and the rounds few. No recording spans as much.
constexpr double kClipRatio = 0x1p32;
/// A clipped entry is safely in E if all of A is this far below it.
constexpr double kClipMargin = 0x1p-10;

/// Outliers that raise the mean size this far over the median are most of the objective.
constexpr double kHeavyTail = 0x1p10;
/// They are cut to this many times the median, which leaves A the margin below.
constexpr double kHeavyClipRatio = 0x1p15;

/// Entries beyond a jump in size are in E if A reaches no further than this into the jump.
constexpr double kJumpMargin = 4;

template <typename Matrix>
double largest_of(const Matrix& x) {
  return Magnitudes(internal::entries_of(x)).largest();
}

/// None if the large entries are in A and may well belong there.
std::optional<HugeEntry> huge_entry_of(const Magnitudes& magnitudes, bool separated) {
  HugeEntry huge = magnitudes.largest_entry();
  huge.separated = separated;
  return separated || magnitudes.has_foreign_entries() ? std::optional(huge) : std::nullopt;
}

/// k/λ, which is √(p·max(m, n)).
double k_over_lambda(const Entries<const double>& x, const Magnitudes& magnitudes) {
  const double share = static_cast<double>(magnitudes.observed()) / static_cast<double>(x.size());
  return std::sqrt(share * static_cast<double>(std::max(x.rows, x.cols)));
}

/// Whether stable PCP would do better, by a small sample of the parts.
template <typename Matrix>
bool shows_noise(const Matrix& low_rank, const Matrix& sparse, const PcpOptions& options) {
  const auto window = internal::Window::spread_over(internal::entries_of(low_rank), 100, 400);
  const arma::uchar_mat observed = window.flags_of(options.observed);
  const Matrix a = window.of(low_rank);
  Matrix sum = a;
  const Matrix e = window.of(sparse);
  const Entries<double> x = internal::entries_of(sum);
  const Entries<const double> outliers = internal::entries_of(e);
  for (Index entry = 0; entry < x.size(); ++entry) {
    for (Index part = 0; part < x.parts; ++part) {
      x(entry, part) += outliers(entry, part);
    }
  }
  return std::min(x.rows, x.cols) >= internal::kLeastSideForNoise && observed.max() > 0 &&
         internal::noise_floor(x, internal::entries_of(a), outliers, observed).stands_clear;
}

/// ν over the spectral norm of the noise. What is over 1 leaves room for the outliers, which Y
/// holds too: with less, noise leaks into A once a tenth of the entries are outliers.
constexpr double kNoiseMargin = 1.5;

template <typename Real>
internal::PackedProblem<Real> pack_problem(const Entries<const double>& x,
                                           const Magnitudes& magnitudes, internal::Packing packing,
                                           double cap, const PcpOptions& options) {
  const double share = static_cast<double>(magnitudes.observed()) / static_cast<double>(x.size());
  const Index noisy_parts = options.noise > 0 ? x.noisy_parts() : 0;
  const double noise_norm = options.noise / packing.unit *
                            std::sqrt(share * static_cast<double>(noisy_parts)) *
                            (std::sqrt(x.rows) + std::sqrt(x.cols));
  constexpr double kAllNoise = 1e30;  // As good as infinite, since entries are under 2.
  return {.x = internal::pack<Real>(x, packing),
          .weights = internal::pack_weights<Real>(x, options.weights, packing),
          .lambda = options.lambda.value_or(options.k / k_over_lambda(x, magnitudes)),
          .nu = std::min(kNoiseMargin * noise_norm, kAllNoise),
          // Missing entries fill slowly, and a threshold that fell faster would freeze them half
          // filled.
          .rho = std::pow(options.rho, std::max(share * share * share, share / 4)),
          .unit = packing.unit,
          .typical_norm = magnitudes.median() / packing.unit * std::sqrt(magnitudes.nonzeros() / 2),
          .cap = cap / packing.unit,
          .fold = packing.fold};
}

/// Packs X, runs the loop and unpacks the parts. Frees X on the way if it is an rvalue.
template <typename Real, typename Given, typename Matrix = std::remove_cvref_t<Given>>
PcpResult<Matrix> solve_in(Given&& x, const Magnitudes& magnitudes, double cap,
                           const PcpOptions& options,
                           internal::Solution<Real> (*loop)(internal::PackedProblem<Real>,
                                                            const PcpOptions&)) {
  const Entries<const double> entries = internal::entries_of(x, options.observed);
  internal::Packing packing = internal::packing_for(entries, magnitudes.largest());
  packing.fold = internal::fold_for(entries.rows, entries.cols, entries.parts);
  auto problem = pack_problem<Real>(entries, magnitudes, packing, cap, options);
  const double lambda = problem.lambda;
  Diagnosis diagnosis = internal::diagnose_columns(entries);

  if constexpr (!std::is_reference_v<Given>) {
    const Matrix freed = std::forward<Given>(x);
  }
  auto parts = loop(std::move(problem), options);
  auto low_rank = internal::unpack<Matrix>(std::exchange(parts.low_rank, {}).view(), packing);
  PcpSummary& summary = parts.summary;
  if (const std::optional<double> jump = magnitudes.jump(); jump || parts.dwarfed) {
    summary.huge_entry =
        huge_entry_of(magnitudes, !jump || largest_of(low_rank) <= kJumpMargin * *jump);
  }
  auto sparse = internal::unpack<Matrix>(std::exchange(parts.sparse, {}).view(), packing);
  const bool fits_anything =
      internal::fits_anything(summary, entries.rows, entries.cols, magnitudes.observed());
  diagnosis.noisy = options.noise == 0 && fits_anything && shows_noise(low_rank, sparse, options);
  summary.too_thin = options.k == 1 && !options.lambda && !diagnosis.noisy &&
                     internal::suffers_from_thinness(
                         summary, internal::entries_of(std::as_const(sparse), options.observed));
  summary.diagnosis = diagnosis;
  summary.lambda = lambda;
  summary.k = options.lambda ? lambda * k_over_lambda(entries, magnitudes) : options.k;
  summary.noise = options.noise;
  return {std::move(low_rank), std::move(sparse), std::move(summary)};
}

/// `cap` is what X's entries were cut down to, if they were.
template <typename Given>
auto solve(Given&& x, const Magnitudes& magnitudes, const PcpOptions& options,
           double cap = std::numeric_limits<double>::infinity()) {
  return options.precision == Precision::single
             ? solve_in(std::forward<Given>(x), magnitudes, cap, options,
                        internal::inexact_alm<float>)
             : solve_in(std::forward<Given>(x), magnitudes, cap, options,
                        options.gap ? internal::sweep_to_optimum : internal::inexact_alm<double>);
}

/// Moving an entry of E further out changes nothing else of the optimum. So this solves with the
/// entries past `cap` cut down to it, and adds to E what was cut.
template <typename Matrix>
PcpResult<Matrix> solve_clipped(const Matrix& x, double cap, const PcpOptions& options) {
  const Entries<const double> given = internal::entries_of(x, options.observed);
  Matrix clipped = x;
  internal::clip(internal::entries_of(clipped), cap);
  const Magnitudes magnitudes(internal::entries_of(clipped, options.observed));
  PcpResult<Matrix> result = solve(std::move(clipped), magnitudes, options, cap);
  const double cut =
      internal::add_clipped(internal::entries_of(result.sparse), given, cap, options.weights);
  for (IterationSummary& round : result.summary.iterations) {
    round.objective += result.summary.lambda * cut;
  }
  return result;
}

template <typename Matrix>
bool clipped_are_sparse(const PcpResult<Matrix>& result, double cap) {
  return largest_of(result.low_rank) <= kClipMargin * cap;
}

/// The dual bound takes clipped entries to be in E, and cannot close the gap if they are not. The
/// paper's loop tells that in a few rounds.
template <typename Matrix>
bool worth_clipping(const Matrix& x, double cap, PcpOptions options) {
  if (!options.gap) {
    return true;
  }
  options.gap.reset();
  options.noise = 0;
  options.callback = nullptr;
  return clipped_are_sparse(solve_clipped(x, cap, options), cap);
}

template <typename Given, typename Matrix = std::remove_cvref_t<Given>>
PcpResult<Matrix> pursue(Given&& x, const PcpOptions& options) {
  validate(options);
  const Entries<const double> entries = internal::entries_of(x, options.observed);
  entries.require_like("weights", options.weights);
  const Magnitudes magnitudes(entries);
  double first_cap = kClipRatio * magnitudes.median();
  if (const std::optional<double> jump = magnitudes.jump(); jump && options.gap) {
    // The duality gap is a share of the objective, which such entries would be nearly all of.
    first_cap = std::min(first_cap, kJumpMargin * *jump / kClipMargin);
  } else if (options.gap && magnitudes.mean() > kHeavyTail * magnitudes.median()) {
    first_cap = kHeavyClipRatio * magnitudes.median();
  }
  if (magnitudes.largest() <= first_cap) {
    return solve(std::forward<Given>(x), magnitudes, options);
  }
  // If A takes up the clipped entries, they were not outliers: try again with them as the typical.
  for (double cap = first_cap; cap < magnitudes.largest();
       cap = kClipRatio * magnitudes.median(cap)) {
    if (!worth_clipping(x, cap, options)) {
      continue;
    }
    PcpResult<Matrix> result = solve_clipped(x, cap, options);
    const bool in_sparse = clipped_are_sparse(result, cap);
    if (in_sparse || result.summary.termination != Termination::converged) {
      result.summary.huge_entry = huge_entry_of(
          magnitudes, in_sparse && (cap == first_cap || !magnitudes.has_foreign_entries()));
      return result;
    }
  }
  PcpResult<Matrix> result = solve(std::forward<Given>(x), magnitudes, options);
  result.summary.huge_entry = huge_entry_of(magnitudes, false);
  return result;
}

}  // namespace

PcpResult<arma::mat> pcp(const arma::mat& x, const PcpOptions& options) {
  return pursue(x, options);
}

PcpResult<arma::cx_mat> pcp(const arma::cx_mat& x, const PcpOptions& options) {
  return pursue(x, options);
}

PcpResult<QuaternionMatrix> pcp(const QuaternionMatrix& x, const PcpOptions& options) {
  return pursue(x, options);
}

PcpResult<arma::mat> pcp(arma::mat&& x, const PcpOptions& options) {
  return pursue(std::move(x), options);
}

PcpResult<arma::cx_mat> pcp(arma::cx_mat&& x, const PcpOptions& options) {
  return pursue(std::move(x), options);
}

PcpResult<QuaternionMatrix> pcp(QuaternionMatrix&& x, const PcpOptions& options) {
  return pursue(std::move(x), options);
}

}  // namespace qpcp
