#pragma once

#include <armadillo>

#include "qpcp/solver/quaternion_matrix.hpp"

namespace qpcp {

/// Estimates `PcpOptions::noise` for X = low rank + sparse + noise, where the noise is independent
/// and of one level everywhere. `observed` is as in `PcpOptions`.
///
/// A solve of the paper's loop takes the outliers out, and the level follows from the singular
/// values of the rest that are too small to be signal. Of a large matrix, at most 600 by 2400
/// evenly spaced rows and columns are used. Their rank must be well under half the shorter side.
/// Constant and repeated ones are left out. If over a tenth of the entries are missing, the level
/// is that of the residuals of stable PCP instead.
///
/// Throws std::invalid_argument as `pcp` does, and if a side is shorter than 8.
double estimate_noise(const arma::mat& x, const arma::uchar_mat& observed = {});
double estimate_noise(const arma::cx_mat& x, const arma::uchar_mat& observed = {});
double estimate_noise(const QuaternionMatrix& x, const arma::uchar_mat& observed = {});

}  // namespace qpcp
