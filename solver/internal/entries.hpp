#pragma once

#include <fmt/format.h>
#include <algorithm>
#include <armadillo>
#include <array>
#include <cmath>
#include <stdexcept>
#include <type_traits>

#include "qpcp/solver/limits.hpp"
#include "qpcp/solver/quaternion_matrix.hpp"
#include "solver/internal/planar.hpp"

namespace qpcp::internal {

/// A window on a matrix of any of the public types. Entries are numbered down the columns.
template <typename Value>
struct Entries {
  std::array<Value*, kMaxParts> first{};  ///< The parts of entry 0.
  Index parts = 1;
  Index rows = 0;
  Index cols = 0;
  const unsigned char* observed = nullptr;  ///< Null if all entries are.

  [[nodiscard]] Index size() const { return rows * cols; }

  [[nodiscard]] bool has(Index entry) const { return observed == nullptr || observed[entry] != 0; }

  Value& operator()(Index entry, Index part) const {
    return first[part][parts == 1 ? entry : 2 * entry];
  }

  [[nodiscard]] Entries<const double> as_const() const {
    return {{first[0], first[1], first[2], first[3]}, parts, rows, cols, observed};
  }

  /// Safe from overflow, and so slow.
  [[nodiscard]] double modulus(Index entry) const {
    double result = 0;
    for (Index part = 0; part < parts; ++part) {
      result = std::hypot(result, (*this)(entry, part));
    }
    return result;
  }

  /// Whether a part is 0 in every observed entry, as the real part of colours is.
  [[nodiscard]] bool lacks(Index part) const {
    for (Index entry = 0; entry < size(); ++entry) {
      if (has(entry) && (*this)(entry, part) != 0) {
        return false;
      }
    }
    return true;
  }

  /// How many parts can hold noise: those that are not lacking, and at least 1.
  [[nodiscard]] Index noisy_parts() const {
    Index count = 0;
    for (Index part = 0; part < parts; ++part) {
      count += lacks(part) ? 0 : 1;
    }
    return std::max<Index>(count, 1);
  }

  /// Throws std::invalid_argument unless the option is empty or has a value for each entry.
  template <typename Option>
  void require_like(const char* name, const Option& option) const {
    if (!option.is_empty() && arma::size(option) != arma::size(rows, cols)) {
      throw std::invalid_argument(
          fmt::format("{} is {}×{}, but must be empty or {}×{} like the matrix", name,
                      option.n_rows, option.n_cols, rows, cols));
    }
  }
};

/// Throws std::invalid_argument if the solver cannot take a matrix of this size.
template <typename Matrix>
auto entries_of(Matrix& x) {
  using Value = std::conditional_t<std::is_const_v<Matrix>, const double, double>;
  if constexpr (std::is_same_v<std::remove_const_t<Matrix>, QuaternionMatrix>) {
    if (arma::size(x.p) != arma::size(x.q)) {
      throw std::invalid_argument(fmt::format("P is {}×{}, but Q is {}×{}", x.p.n_rows, x.p.n_cols,
                                              x.q.n_rows, x.q.n_cols));
    }
    const Entries<Value> p = entries_of(x.p);
    const Entries<Value> q = entries_of(x.q);
    return Entries<Value>{
        {p.first[0], p.first[1], q.first[0], q.first[1]}, kMaxParts, p.rows, p.cols};
  } else {
    validate_size(x.n_rows, x.n_cols);
    auto* values = reinterpret_cast<Value*>(x.memptr());
    const Index parts = std::is_same_v<typename Matrix::elem_type, double> ? 1 : 2;
    return Entries<Value>{{values, values + 1}, parts, x.n_rows, x.n_cols};
  }
}

/// The same, with the flags of `PcpOptions::observed`.
template <typename Matrix>
Entries<const double> entries_of(const Matrix& x, const arma::uchar_mat& observed) {
  Entries<const double> entries = entries_of(x);
  entries.require_like("observed", observed);
  entries.observed = observed.is_empty() ? nullptr : observed.memptr();
  return entries;
}

}  // namespace qpcp::internal
