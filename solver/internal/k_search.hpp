#pragma once

#include "solver/internal/sample.hpp"

namespace qpcp::internal {

/// Tries a coarse grid of k, and then ever finer steps around the best. The errors are means over
/// the matrices, and in the order of k. `watch` is as `DecomposeSteps::watch`.
template <typename Matrix>
std::vector<TriedK> search_k(const std::vector<Matrix>& matrices, const PcpOptions& options,
                             const std::function<void(std::string_view)>& watch);

/// Where A is recovered exactly, a range of k ties. Its middle is the safest for the whole matrix.
double best_k(const std::vector<TriedK>& tried);

}  // namespace qpcp::internal
