#include "qpcp/solver/colour.hpp"

#include <algorithm>
#include <utility>

#include "solver/internal/decompose_alike.hpp"
#include "solver/internal/entries.hpp"

namespace qpcp {
namespace {

constexpr std::size_t kChannels = 3;

std::vector<arma::mat> channels_of(QuaternionMatrix&& given) {
  const QuaternionMatrix x = std::move(given);
  std::vector<arma::mat> channels(kChannels);
  channels[0] = arma::imag(x.p);
  channels[1] = arma::real(x.q);
  channels[2] = arma::imag(x.q);
  return channels;
}

QuaternionMatrix from_channels(const arma::mat& red, const arma::mat& green,
                               const arma::mat& blue) {
  return {arma::cx_mat(arma::zeros(arma::size(red)), red), arma::cx_mat(green, blue)};
}

arma::mat stack(std::vector<arma::mat>&& given) {
  const std::vector<arma::mat> channels = std::move(given);
  return arma::join_cols(channels[0], channels[1], channels[2]);
}

QuaternionMatrix from_stack(const arma::mat& x) {
  const std::size_t rows = x.n_rows / kChannels;
  return from_channels(x.head_rows(rows), x.rows(rows, 2 * rows - 1), x.tail_rows(rows));
}

/// A channel that has finished stays at its last round.
std::vector<IterationSummary> join_rounds(const std::vector<PcpResult<arma::mat>>& channels) {
  std::size_t longest = 0;
  for (const auto& channel : channels) {
    longest = std::max(longest, channel.summary.iterations.size());
  }
  std::vector<IterationSummary> joined(longest, {.duality_gap = 0});
  for (const auto& channel : channels) {
    const std::vector<IterationSummary>& rounds = channel.summary.iterations;
    for (std::size_t i = 0; i < longest && !rounds.empty(); ++i) {
      const IterationSummary& own = rounds[std::min(i, rounds.size() - 1)];
      IterationSummary& all = joined[i];
      all = {.iteration = std::max(all.iteration, own.iteration),
             .rank = std::max(all.rank, own.rank),
             .sparsity = all.sparsity + own.sparsity / kChannels,
             .objective = all.objective + own.objective,
             .primal_residual = std::max(all.primal_residual, own.primal_residual),
             .dual_residual = std::max(all.dual_residual, own.dual_residual),
             .mu = std::max(all.mu, own.mu),
             .duality_gap = std::max(all.duality_gap, own.duality_gap)};
    }
  }
  return joined;
}

/// Whatever is wrong with one channel is wrong with the whole.
PcpSummary join_summaries(const std::vector<PcpResult<arma::mat>>& channels) {
  PcpSummary all = channels.front().summary;
  all.iterations = join_rounds(channels);
  all.timings = {};
  all.refit = all.refit ? std::optional(Refit{}) : std::nullopt;
  for (const auto& channel : channels) {
    const PcpSummary& own = channel.summary;
    all.termination = std::max(all.termination, own.termination);
    all.duality_gap = std::max(all.duality_gap, own.duality_gap);
    for (const SolverStep& step : kSolverSteps) {
      all.timings.*step.seconds += own.timings.*step.seconds;
    }
    if (own.huge_entry && (!all.huge_entry || all.huge_entry->separated)) {
      all.huge_entry = own.huge_entry;
    }
    all.diagnosis = {all.diagnosis.noisy || own.diagnosis.noisy,
                     std::max(all.diagnosis.mean_ratio, own.diagnosis.mean_ratio),
                     std::max(all.diagnosis.scale_ratio, own.diagnosis.scale_ratio)};
    all.too_thin |= own.too_thin;
    if (all.refit && own.refit) {
      all.refit = {std::max(all.refit->rounds, own.refit->rounds),
                   all.refit->sparsity + own.refit->sparsity / kChannels};
    }
  }
  return all;
}

PcpResult<QuaternionMatrix> solve_channels(std::vector<arma::mat> channels, PcpOptions options,
                                           const DecomposeSteps& steps) {
  const auto parts = internal::decompose_alike(std::move(channels), std::move(options), steps);
  return {from_channels(parts[0].low_rank, parts[1].low_rank, parts[2].low_rank),
          from_channels(parts[0].sparse, parts[1].sparse, parts[2].sparse), join_summaries(parts)};
}

PcpResult<QuaternionMatrix> solve_stacked(arma::mat x, PcpOptions options,
                                          const DecomposeSteps& steps) {
  options.weights = arma::repmat(options.weights, kChannels, 1);
  options.observed = arma::repmat(options.observed, kChannels, 1);
  PcpResult<arma::mat> parts = decompose(std::move(x), std::move(options), steps);
  if (std::optional<HugeEntry>& huge = parts.summary.huge_entry) {
    huge->row %= parts.sparse.n_rows / kChannels;
  }
  return {from_stack(parts.low_rank), from_stack(parts.sparse), std::move(parts.summary)};
}

}  // namespace

PcpResult<QuaternionMatrix> decompose(QuaternionMatrix x, Colour colour, PcpOptions options,
                                      const DecomposeSteps& steps) {
  if (colour == Colour::quaternion) {
    return decompose(std::move(x), std::move(options), steps);
  }
  if (!internal::entries_of(std::as_const(x), options.observed).lacks(0)) {
    throw std::invalid_argument(
        fmt::format("the colour '{}' is for entries of three colours, but these have four parts",
                    name_of(colour)));
  }
  std::vector<arma::mat> channels = channels_of(std::move(x));
  return colour == Colour::channels
             ? solve_channels(std::move(channels), std::move(options), steps)
             : solve_stacked(stack(std::move(channels)), std::move(options), steps);
}

double pcp_memory(std::size_t rows, std::size_t cols, Field field, Colour colour,
                  const PcpOptions& options, bool weighted) {
  if (field != Field::quaternion || colour == Colour::quaternion) {
    return pcp_memory(rows, cols, field, options, weighted);
  }
  if (colour == Colour::stacked) {
    return pcp_memory(kChannels * rows, cols, Field::real, options, weighted);
  }
  // The peak is at the end, with both parts held as channels and as quaternions.
  constexpr double kBytesBesideASolve = 9 * sizeof(double);
  return pcp_memory(rows, cols, Field::real, options, weighted) +
         kBytesBesideASolve * static_cast<double>(rows) * static_cast<double>(cols);
}

}  // namespace qpcp
