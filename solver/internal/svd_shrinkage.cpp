#include "qpcp/solver/internal/svd_shrinkage.hpp"

#include <lapacke.h>
#include <utility>
#include <vector>

#include "qpcp/solver/internal/packing.hpp"
#include "qpcp/solver/internal/product.hpp"

namespace qpcp::internal {
namespace {

double* for_lapack(double* values) {
  return values;
}

auto* for_lapack(arma::cx_double* values) {
  return reinterpret_cast<decltype(lapack_make_complex_double(0, 0))*>(values);
}

/// Z = U·diag(σ)·V* by LAPACK's gesdd, for Z with no more rows than columns.
///
/// OpenBLAS 0.3.21's zgemv reads one stride past a vector's end, which crashes when that vector is
/// a row of an array that ends at a page boundary. So Z, U, V* and the workspace each get a spare
/// column, which arma::svd cannot provide.
template <typename Scalar>
struct PaddedSvd {
  explicit PaddedSvd(arma::Mat<Scalar>&& z)
      : u(z.n_rows, z.n_rows + 1), sigma(z.n_rows), v_adjoint(z.n_rows, z.n_cols + 1) {
    const Index rows = z.n_rows;
    const Index cols = z.n_cols;
    z.resize(rows, cols + 1);
    std::vector<lapack_int> integers(8 * rows);
    const auto gesdd = [&](Scalar* work, lapack_int size) {
      const auto m = static_cast<lapack_int>(rows);
      const auto n = static_cast<lapack_int>(cols);
      if constexpr (std::is_same_v<Scalar, double>) {
        return LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, 'S', m, n, z.memptr(), m, sigma.memptr(),
                                   u.memptr(), m, v_adjoint.memptr(), m, work, size,
                                   integers.data());
      } else {
        arma::vec reals(rows * std::max(5 * rows + 7, 2 * (rows + cols) + 1), arma::fill::none);
        return LAPACKE_zgesdd_work(LAPACK_COL_MAJOR, 'S', m, n, for_lapack(z.memptr()), m,
                                   sigma.memptr(), for_lapack(u.memptr()), m,
                                   for_lapack(v_adjoint.memptr()), m, for_lapack(work), size,
                                   reals.memptr(), integers.data());
      }
    };
    Scalar wanted{};
    gesdd(&wanted, -1);
    const auto size = static_cast<Index>(std::real(wanted));
    std::vector<Scalar> work(size + cols);
    if (const lapack_int status = gesdd(work.data(), static_cast<lapack_int>(size)); status != 0) {
      throw std::runtime_error(fmt::format("LAPACK's gesdd failed with status {}", status));
    }
  }

  arma::Mat<Scalar> u;
  arma::vec sigma;
  arma::Mat<Scalar> v_adjoint;
};

/// Z's columns as a matrix that LAPACK takes: quaternions become their complex adjoint.
template <typename Matrix, typename Real>
auto embedded(View<Real> z) {
  if constexpr (std::is_same_v<Matrix, QuaternionMatrix>) {
    return complex_adjoint(unpack<Matrix>(z, {}));
  } else {
    return unpack<Matrix>(z, {});
  }
}

/// The R of Z* = QR, which has Z's singular values. Z is taken a slab at a time and never copied.
template <typename Matrix, typename Real>
auto triangle_of(View<Real> z) {
  constexpr Index kSlab = 256;
  using Dense = decltype(embedded<Matrix>(z));
  const Index size = z.parts == kMaxParts ? 2 * z.rows : z.rows;
  const Index panel = std::min<Index>(32, size);
  Dense r(size, size + 1);  // With spare columns, as in PaddedSvd.
  Dense work(panel, 2 * size + 1);
  for (Index col = 0; col < z.cols; col += kSlab) {
    Dense slab = embedded<Matrix>(z.columns(col, std::min(kSlab, z.cols - col))).t();
    slab.resize(slab.n_rows, size + 1);
    const auto call = [&](auto tpqrt) {
      const auto m = static_cast<lapack_int>(slab.n_rows);
      const auto n = static_cast<lapack_int>(size);
      const auto nb = static_cast<lapack_int>(panel);
      tpqrt(LAPACK_COL_MAJOR, m, n, 0, nb, for_lapack(r.memptr()), n, for_lapack(slab.memptr()), m,
            for_lapack(work.memptr()), nb, for_lapack(work.colptr(size)));
    };
    if constexpr (std::is_same_v<Matrix, arma::mat>) {
      call(LAPACKE_dtpqrt_work);
    } else {
      call(LAPACKE_ztpqrt_work);
    }
  }
  r.shed_col(size);
  return r;
}

/// With R = WΣU*, the result is U·max(1 − τ/Σ, 0)·U* times Z.
template <typename Matrix, typename Real>
Shrinkage shrink_as(View<Real> z, double tau) {
  PaddedSvd svd(triangle_of<Matrix>(z));
  svd.u.reset();
  const Index size = svd.sigma.n_elem;
  std::vector<double> sigmas;
  for (Index index = 0; index < size; index += size / z.rows) {  // The adjoint has each twice.
    sigmas.push_back(svd.sigma[index]);
  }
  auto& factor = svd.v_adjoint;
  factor.shed_col(size);
  for (Index index = 0; index < size; ++index) {
    factor.row(index) *= svd.sigma[index] > tau ? std::sqrt(1 - tau / svd.sigma[index]) : 0;
  }
  Matrix shrinking;
  if constexpr (std::is_same_v<Matrix, QuaternionMatrix>) {
    shrinking.p = factor.head_cols(z.rows).t() * factor.head_cols(z.rows);
    shrinking.q = factor.head_cols(z.rows).t() * factor.tail_cols(z.rows);
  } else {
    shrinking = factor.t() * factor;
  }
  factor.reset();
  Multiplier().multiply(plain(pack<double>(entries_of(std::as_const(shrinking)), {}).view()),
                        plain(z), z);
  // R is off by about ε‖Z‖ in each direction, and so is each σ.
  return shrinkage_of(z, sigmas, tau, {0, static_cast<double>(z.rows) * kEpsilon<double>});
}

}  // namespace

template <typename Real>
Shrinkage shrink_by_svd(View<Real> z, double tau) {
  switch (z.parts) {
    case 1:
      return shrink_as<arma::mat>(z, tau);
    case 2:
      return shrink_as<arma::cx_mat>(z, tau);
    default:
      return shrink_as<QuaternionMatrix>(z, tau);
  }
}

template Shrinkage shrink_by_svd(View<float>, double);
template Shrinkage shrink_by_svd(View<double>, double);

}  // namespace qpcp::internal
