#pragma once

#include "solver/internal/sample.hpp"

namespace qpcp::internal {

struct NoiseLevel {
  double sigma = 0;
  bool doubtful = false;
};

/// As `estimate_noise`.
template <typename Matrix>
NoiseLevel noise_level(const Matrix& x, const arma::uchar_mat& observed, const Watch& watch);

}  // namespace qpcp::internal
