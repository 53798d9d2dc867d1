#include "qpcp/eval/bss_eval.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "eval/energies.hpp"

namespace qpcp {
namespace {

using ChannelCorrelations = std::vector<std::vector<double>>;

double energy_in(const Subspace& subspace, const ChannelCorrelations& correlations) {
  double sum = 0;
  for (const std::vector<double>& channel : correlations) {
    sum += subspace.projected_energy(channel);
  }
  return sum;
}

}  // namespace

double decibels(double signal, double noise) {
  constexpr double kResolution = std::numeric_limits<double>::epsilon();
  if (signal <= 0 && noise <= 0) {
    return kUndefined;
  }
  return 10 *
         std::log10(std::max(signal, kResolution * noise) / std::max(noise, kResolution * signal));
}

Scores bss_eval(const ReferenceSet& references, std::size_t source, const Signal& estimate,
                Criteria criteria) {
  const Signal& truth = references.source(source);
  const ChannelCorrelations correlations = references.correlate(estimate);
  const double total = energy(estimate);
  if (references.silent(source) || total == 0) {
    return {};
  }
  // The true source lies in its own span, and that in the span of all sources, so by Pythagoras
  // each error's energy is a difference of these.
  const double own = energy_in(references.own(source), correlations);
  const double all = energy_in(references.all(), correlations);

  Scores scores;
  scores.sar = decibels(all, total - all);
  if (references.has_interference(source)) {
    scores.sir = decibels(own, all - own);
  }
  if (criteria == Criteria::sources) {
    scores.sdr = decibels(own, total - own);
  } else {
    const double wanted = energy(truth);
    const double error = squared_distance(estimate, truth);
    scores.sdr = decibels(wanted, error);
    scores.isr = decibels(wanted, std::min(error, error - (total - own)));
  }
  return scores;
}

std::vector<std::size_t> best_permutation(const ReferenceSet& references,
                                          const std::vector<Signal>& estimates) {
  const std::size_t count = references.size();
  if (estimates.size() != count || count > kMaxPermutedSources) {
    throw std::invalid_argument(fmt::format(
        "permuting needs one estimate for each of at most {} sources", kMaxPermutedSources));
  }
  std::vector<double> sir(count * count);  // Zero where undefined, so that it favours nothing.
  for (std::size_t estimate = 0; estimate < count; ++estimate) {
    const ChannelCorrelations correlations = references.correlate(estimates[estimate]);
    const double all = energy_in(references.all(), correlations);
    for (std::size_t source = 0; source < count && all > 0; ++source) {
      if (!references.silent(source)) {
        const double own = energy_in(references.own(source), correlations);
        sir[source * count + estimate] = decibels(own, all - own);
      }
    }
  }
  // Dynamic programming over subsets: best[used] gives those estimates to the first sources.
  // A tie keeps the given order.
  std::vector<double> best(std::size_t{1} << count, -std::numeric_limits<double>::infinity());
  std::vector<std::size_t> last(best.size());
  best[0] = 0;
  for (std::size_t used = 1; used < best.size(); ++used) {
    const auto source = static_cast<std::size_t>(std::popcount(used) - 1);
    for (std::size_t estimate = 0; estimate < count; ++estimate) {
      const std::size_t before = used & ~(std::size_t{1} << estimate);
      if (before != used && best[before] + sir[source * count + estimate] >= best[used]) {
        best[used] = best[before] + sir[source * count + estimate];
        last[used] = estimate;
      }
    }
  }
  std::vector<std::size_t> permutation(count);
  for (std::size_t source = count, used = best.size() - 1; source-- > 0;) {
    permutation[source] = last[used];
    used ^= std::size_t{1} << last[used];
  }
  return permutation;
}

}  // namespace qpcp
