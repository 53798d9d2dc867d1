#pragma once

#include <gtest/gtest.h>
#include <armadillo>
#include <array>
#include <random>

#include "qpcp/solver/limits.hpp"
#include "qpcp/solver/pcp.hpp"
#include "solver/internal/planar.hpp"

// Matrices over any field as cubes with one slice for each real part, and their algebra written
// without any of the solver's code.

namespace qpcp::test {

inline const auto kEveryField = testing::Values(Field::real, Field::complex, Field::quaternion);

/// By Marsaglia's polar method, since std::normal_distribution differs among standard libraries.
inline arma::cube gaussian(std::mt19937& engine, arma::uword rows, arma::uword cols, Field field) {
  const auto uniform = [&] {
    const auto low = static_cast<double>(engine());
    return std::ldexp(low + std::ldexp(engine(), 32), -63) - 1;
  };
  arma::cube x(rows, cols, dimension(field));
  for (arma::uword i = 0; i < x.n_elem;) {
    const std::array point{uniform(), uniform()};
    const double square = point[0] * point[0] + point[1] * point[1];
    for (std::size_t axis = 2; square < 1 && axis-- > 0 && i < x.n_elem;) {
      x[i++] = point[axis] * std::sqrt(-2 * std::log(square) / square);
    }
  }
  return x;
}

/// The real matrix of multiplication by x from the left. Each singular value of x occurs in it once
/// for each part.
inline arma::mat real_embedding(const arma::cube& x) {
  constexpr std::array<std::array<int, 4>, 4> kSigns{
      {{1, -1, -1, -1}, {1, 1, -1, 1}, {1, 1, 1, -1}, {1, -1, 1, 1}}};
  arma::mat embedding(x.n_rows * x.n_slices, x.n_cols * x.n_slices);
  for (arma::uword i = 0; i < x.n_slices; ++i) {
    for (arma::uword j = 0; j < x.n_slices; ++j) {
      embedding.submat(i * x.n_rows, j * x.n_cols, arma::size(x.slice(0))) =
          kSigns[i][j] * x.slice(i ^ j);
    }
  }
  return embedding;
}

inline arma::cube times(const arma::cube& a, const arma::cube& b) {
  const arma::mat embedded = real_embedding(a) * real_embedding(b).head_cols(b.n_cols);
  arma::cube product(a.n_rows, b.n_cols, a.n_slices);
  for (arma::uword part = 0; part < a.n_slices; ++part) {
    product.slice(part) = embedded.rows(part * a.n_rows, (part + 1) * a.n_rows - 1);
  }
  return product;
}

inline arma::cube conjugate_transpose(const arma::cube& x) {
  arma::cube result(x.n_cols, x.n_rows, x.n_slices);
  for (arma::uword part = 0; part < x.n_slices; ++part) {
    result.slice(part) = (part == 0 ? 1 : -1) * x.slice(part).t();
  }
  return result;
}

inline arma::mat moduli(const arma::cube& x) {
  return arma::cube(arma::sqrt(arma::sum(arma::square(x), 2))).slice(0);
}

inline double frobenius(const arma::cube& x) {
  return std::sqrt(arma::accu(arma::square(x)));
}

inline double nuclear_norm(const arma::cube& x) {
  return arma::accu(arma::svd(real_embedding(x))) / static_cast<double>(x.n_slices);
}

inline arma::cube to_cube(const arma::mat& x) {
  return {x.memptr(), x.n_rows, x.n_cols, 1};
}

inline arma::cube to_cube(const arma::cx_mat& x) {
  return arma::join_slices(arma::mat(arma::real(x)), arma::mat(arma::imag(x)));
}

inline arma::cube to_cube(const QuaternionMatrix& x) {
  return arma::join_slices(to_cube(x.p), to_cube(x.q));
}

template <typename Real>
arma::cube to_cube(internal::View<Real> x) {
  arma::Cube<Real> cube(x.rows, x.cols, x.parts);
  for (arma::uword index = 0; index < x.cols * x.parts; ++index) {
    std::copy_n(x.column(index % x.cols, index / x.cols), x.rows, cube.memptr() + index * x.rows);
  }
  return arma::conv_to<arma::cube>::from(cube);
}

template <typename Real>
void copy_into(internal::View<Real> to, const arma::cube& x) {
  const auto cube = arma::conv_to<arma::Cube<Real>>::from(x);
  for (arma::uword index = 0; index < to.cols * to.parts; ++index) {
    std::copy_n(cube.memptr() + index * to.rows, to.rows,
                to.column(index % to.cols, index / to.cols));
  }
}

/// x in the solver's own storage.
template <typename Real>
internal::Planar<Real> to_planar(const arma::cube& x) {
  internal::Planar<Real> planar;
  copy_into(planar.zeros(x.n_rows, x.n_cols, x.n_slices), x);
  return planar;
}

/// Calls `function` with x as the solver's matrix type for its field.
template <typename Function>
auto in_own_type(const arma::cube& x, const Function& function) {
  if (x.n_slices == 1) {
    return function(x.slice(0));
  }
  const arma::cx_mat p(x.slice(0), x.slice(1));
  return x.n_slices == 2 ? function(p)
                         : function(QuaternionMatrix{p, arma::cx_mat(x.slice(2), x.slice(3))});
}

inline double relative_error(const arma::cube& x, const arma::cube& truth) {
  return frobenius(x - truth) / frobenius(truth);
}

inline PcpResult<arma::cube> pursue_cube(const arma::cube& x, const PcpOptions& options = {}) {
  return in_own_type(x, [&](const auto& matrix) {
    auto [low_rank, sparse, summary] = pcp(matrix, options);
    return PcpResult<arma::cube>{to_cube(low_rank), to_cube(sparse), summary};
  });
}

/// A test that runs once for each field, on seeded matrices.
class FieldTest : public testing::TestWithParam<Field> {
 protected:
  static constexpr arma::uword kRank = 3;

  arma::cube random(arma::uword rows, arma::uword cols) {
    return gaussian(engine_, rows, cols, GetParam());
  }

  /// A matrix of rank `kRank`, and large errors in 4% of the entries.
  std::pair<arma::cube, arma::cube> planted(arma::uword rows, arma::uword cols) {
    arma::mat support(rows, cols);
    support.imbue([&] { return engine_() % 25 == 0 ? 10 : 0; });
    arma::cube sparse = random(rows, cols);
    sparse.each_slice() %= support;
    const arma::cube left = random(rows, kRank);
    return {times(left, random(kRank, cols)), sparse};
  }

  /// Flags that are 1 with the given probability.
  arma::uchar_mat flags(arma::uword rows, arma::uword cols, double probability) {
    std::bernoulli_distribution coin(probability);
    return arma::uchar_mat(rows, cols).imbue([&] { return coin(engine_); });
  }

 private:
  std::mt19937 engine_{2};
};

}  // namespace qpcp::test
