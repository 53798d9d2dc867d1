#pragma once

#include <vector>

#include "qpcp/solver/decompose.hpp"

namespace qpcp::internal {

/// `decompose` for matrices of one size, such as a picture's channels. They are solved one by one,
/// but share the level of noise and the k that the steps find.
template <typename Matrix>
std::vector<PcpResult<Matrix>> decompose_alike(std::vector<Matrix> matrices, PcpOptions options,
                                               const DecomposeSteps& steps);

}  // namespace qpcp::internal
