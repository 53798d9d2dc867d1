#pragma once

#include "qpcp/solver/decompose.hpp"
#include "qpcp/solver/spellings.hpp"

namespace qpcp {

/// How an m×n matrix of colours is solved.
enum class Colour {
  quaternion,  ///< As it is: a pixel goes to E with all its colours.
  channels,    ///< As three real m×n matrices, which share only k and the level of noise.
  stacked,     ///< As one real 3m×n matrix: red above green above blue.
};

inline Spellings<Colour> spellings(Colour /*type*/) {
  return {{Colour::quaternion, "quaternion"},
          {Colour::channels, "channels"},
          {Colour::stacked, "stacked"}};
}

/// `decompose` for the colours Ri + Gj + Bk. The options' weights and flags are m×n in any case.
/// Unless `colour` is `quaternion`, a real part in X throws std::invalid_argument.
///
/// With `channels`, the callback sees the three solves in turn, and the summary joins them round by
/// round: the sum of the objectives, the mean sparsity, and the largest of each other figure.
PcpResult<QuaternionMatrix> decompose(QuaternionMatrix x, Colour colour, PcpOptions options,
                                      const DecomposeSteps& steps);

/// A real or complex matrix has one channel, for which the three ways are the same.
template <typename Scalar>
PcpResult<arma::Mat<Scalar>> decompose(arma::Mat<Scalar> x, Colour /*colour*/, PcpOptions options,
                                       const DecomposeSteps& steps) {
  return decompose(std::move(x), std::move(options), steps);
}

/// `pcp_memory` for those.
double pcp_memory(std::size_t rows, std::size_t cols, Field field, Colour colour,
                  const PcpOptions& options, bool weighted);

}  // namespace qpcp
