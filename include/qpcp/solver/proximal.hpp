#pragma once

#include <armadillo>

#include "qpcp/solver/options.hpp"
#include "qpcp/solver/quaternion_matrix.hpp"

// The two proximity operators of PCP. Each throws std::invalid_argument for a negative or
// non-finite τ, and for an empty or non-finite matrix.

namespace qpcp {

/// The minimiser of τ‖E‖₁ + ½‖E − Z‖²_F: each entry z becomes z·max(1 − τ/|z|, 0).
arma::mat shrink_entries(const arma::mat& z, double tau);
arma::cx_mat shrink_entries(const arma::cx_mat& z, double tau);
QuaternionMatrix shrink_entries(const QuaternionMatrix& z, double tau);

/// The minimiser of τ‖A‖_* + ½‖A − Z‖²_F: U·max(Σ − τ, 0)·V*, where Z = UΣV*.
/// `Decomposition::automatic` aims at an error below 1e-11·‖Z‖_F.
arma::mat shrink_singular_values(const arma::mat& z, double tau,
                                 Decomposition decomposition = Decomposition::automatic);
arma::cx_mat shrink_singular_values(const arma::cx_mat& z, double tau,
                                    Decomposition decomposition = Decomposition::automatic);
QuaternionMatrix shrink_singular_values(const QuaternionMatrix& z, double tau,
                                        Decomposition decomposition = Decomposition::automatic);

}  // namespace qpcp
