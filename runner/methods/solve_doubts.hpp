#pragma once

#include <functional>
#include <string>
#include <vector>

#include "qpcp/solver/options.hpp"
#include "runner/methods/caller.hpp"

namespace qpcp {

/// A reason to doubt the parts of a solve, with what to do about it.
struct SolveDoubt {
  enum class Cause {
    limit,     ///< The rounds ran out.
    unsolved,  ///< The parts may be far from the optimum for another reason.
    mean,      ///< The optimum itself is mostly the columns' means.
    estimate,  ///< The level of the noise may be far off.
    data,      ///< The optimum may not be the split that was hoped for.
    outlier,   ///< A huge entry went to the sparse part, as it should unless it marks a gap.
  };
  Cause cause;
  std::string text;
};

/// Names a matrix entry, by its row and column, as the user knows it.
using EntryName = std::function<std::string(std::size_t, std::size_t)>;

/// What to do with a single row or column; it follows the name of that.
std::string about_one_series(std::size_t length, Caller caller);

/// All that the command, Python and runs have to say about a solve.
std::vector<SolveDoubt> doubts_about(const PcpSummary& summary, const PcpOptions& options,
                                     Caller caller, const EntryName& entry_name = {});

}  // namespace qpcp
