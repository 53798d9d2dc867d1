#pragma once

#include "solver/internal/diagnosis.hpp"
#include "solver/internal/sample.hpp"

namespace qpcp::internal {

/// The modulus that an entry of noise with this many parts passes about once in 300 times, over σ.
inline double noise_reach(Index parts) {
  return 2 + std::sqrt(static_cast<double>(parts));
}

/// Replaces the parts of a solve with these options as `DecomposeSteps::refit` says.
Refit refit(Entries<const double> x, const PcpOptions& options, Index rank,
            Entries<double> low_rank, Entries<double> sparse, const Watch& watch);

template <typename Matrix>
Refit refit(const Matrix& x, const PcpOptions& options, PcpResult<Matrix>& parts,
            const Watch& watch) {
  return refit(entries_of(x, options.observed), options, final_rank(parts.summary),
               entries_of(parts.low_rank), entries_of(parts.sparse), watch);
}

}  // namespace qpcp::internal
