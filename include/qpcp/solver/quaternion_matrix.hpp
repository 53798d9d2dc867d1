#pragma once

#include <armadillo>

namespace qpcp {

/// The quaternion matrix P + Qj. With P = a + bi and Q = c + di, it is a + bi + cj + dk.
/// P and Q must have the same size.
struct QuaternionMatrix {
  arma::cx_mat p;
  arma::cx_mat q;
};

/// [[P, Q], [−conj Q, conj P]], which has the same singular values, each twice.
inline arma::cx_mat complex_adjoint(const QuaternionMatrix& x) {
  return arma::join_cols(arma::join_rows(x.p, x.q),
                         arma::join_rows(-arma::conj(x.q), arma::conj(x.p)));
}

}  // namespace qpcp
