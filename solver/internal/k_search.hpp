#pragma once

#include "solver/internal/sample.hpp"

namespace qpcp::internal {

/// Tries a coarse grid of k, and then ever finer steps around the best. In the order of k.
template <typename Matrix>
std::vector<TriedK> search_k(const Matrix& x, const PcpOptions& options, const Watch& watch);

/// Where A is recovered exactly, a range of k ties. Its middle is the safest for the whole matrix.
double best_k(const std::vector<TriedK>& tried);

}  // namespace qpcp::internal
