#pragma once

#include <nanobind/ndarray.h>
#include <armadillo>
#include <complex>
#include <vector>

#include "python/bindings.hpp"
#include "qpcp/audio/signal.hpp"
#include "qpcp/solver/quaternion_matrix.hpp"

// NumPy's arrays to the libraries' types and back. Only `to_numpy` needs the GIL.

namespace qpcp::python {

/// An argument, of any strides. It is only ever read.
template <typename Scalar, std::size_t kAxes>
using Array = nb::ndarray<const Scalar, nb::ndim<kAxes>, nb::device::cpu>;

template <typename Scalar>
arma::Mat<Scalar> to_matrix(const Array<Scalar, 2>& array) {
  const auto view = array.view();
  arma::Mat<Scalar> matrix(view.shape(0), view.shape(1), arma::fill::none);
  for (std::size_t col = 0; col < matrix.n_cols; ++col) {
    for (std::size_t row = 0; row < matrix.n_rows; ++row) {
      matrix.at(row, col) = view(row, col);
    }
  }
  return matrix;
}

/// From (rows, columns, 4), or (rows, columns, 3) without real parts.
QuaternionMatrix to_matrix(const Array<double, 3>& array);

/// From (sources, samples, channels).
std::vector<Signal> to_signals(const Array<double, 3>& array, int rate = 0);

nb::object to_numpy(arma::mat&& matrix);
nb::object to_numpy(arma::cx_mat&& matrix);

/// To (rows, columns, 4).
nb::object to_numpy(QuaternionMatrix&& matrix);

/// To (samples, channels).
nb::object to_numpy(const Signal& signal);

/// To `shape`, with the last axis varying fastest.
nb::object to_numpy(std::vector<double> values, std::initializer_list<std::size_t> shape);

}  // namespace qpcp::python
