#pragma once

#include <armadillo>
#include <optional>
#include <variant>
#include <vector>

#include "datasets/matrices/layout.hpp"
#include "qpcp/solver/quaternion_matrix.hpp"

namespace qpcp {

using AnyMatrix = std::variant<arma::mat, arma::cx_mat, QuaternionMatrix>;

/// Copies the matrix out of its array.
AnyMatrix to_matrix(const ArrayHeader& array, const ArrayBytes& bytes, const MatrixLayout& layout);

/// The reverse, to floats if `single` and else to doubles. Parts that `bytes` and `layout` have no
/// room for are left out.
void to_array(const AnyMatrix& matrix, const MatrixLayout& layout, bool single,
              const ArrayBytes& bytes);

struct BadEntry {
  std::size_t row;
  std::size_t col;
  double value;
};

struct Gaps {
  arma::uchar_mat observed;  ///< 0 at each gap; empty if there is none.
  std::size_t count = 0;
  std::size_t partly_marked = 0;       ///< Entries with a finite mark in some parts only.
  std::optional<BadEntry> not_finite;  ///< The first such entry that is no gap.
};

/// Finds the entries that `marks` declare missing. A finite mark must fill all of a colour or a
/// quaternion, or a complex number's real part and all or none of its imaginary one. NaN or an
/// infinity needs only be in one part.
Gaps find_gaps(const AnyMatrix& matrix, const MatrixLayout& layout,
               const std::vector<double>& marks);

}  // namespace qpcp
