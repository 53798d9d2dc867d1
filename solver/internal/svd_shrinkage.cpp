#include "solver/internal/svd_shrinkage.hpp"

#include <lapacke.h>
#include <utility>
#include <vector>

#include "solver/internal/packing.hpp"
#include "solver/internal/product.hpp"

static_assert(100 * ARMA_VERSION_MAJOR + ARMA_VERSION_MINOR >= 1005,
              "qpcp needs Armadillo 10.5 or later, whose new matrices hold zeros");

namespace qpcp::internal {
namespace {

double* for_lapack(double* values) {
  return values;
}

auto* for_lapack(arma::cx_double* values) {
  return reinterpret_cast<decltype(lapack_make_complex_double(0, 0))*>(values);
}

/// gesdd is several times as fast as gesvd, but fails to converge on rare matrices.
enum class SvdDriver { gesdd, gesvd };

/// Z = U·diag(σ)·V* by LAPACK, for a square Z.
///
/// OpenBLAS 0.3.21's zgemv reads one stride past a vector's end, which crashes when that vector is
/// a row of an array that ends at a page boundary. So Z, U, V* and the workspace each get a spare
/// column, which arma::svd cannot provide.
template <typename Scalar>
struct PaddedSvd {
  PaddedSvd(arma::Mat<Scalar>&& z, SvdDriver driver)
      : sigma(z.n_rows), v_adjoint(z.n_rows, z.n_rows + 1) {
    const Index size = z.n_rows;
    const auto n = static_cast<lapack_int>(size);
    z.resize(size, size + 1);
    arma::Mat<Scalar> u(size, size + 1);
    std::vector<lapack_int> integers(8 * size);
    const auto call = [&](auto gesdd, auto gesvd, Scalar* work, lapack_int length, auto... reals) {
      auto* const a = for_lapack(z.memptr());
      auto* const left = for_lapack(u.memptr());
      auto* const right = for_lapack(v_adjoint.memptr());
      return driver == SvdDriver::gesdd
                 ? gesdd(LAPACK_COL_MAJOR, 'S', n, n, a, n, sigma.memptr(), left, n, right, n,
                         for_lapack(work), length, reals..., integers.data())
                 : gesvd(LAPACK_COL_MAJOR, 'N', 'S', n, n, a, n, sigma.memptr(), left, n, right, n,
                         for_lapack(work), length, reals...);
    };
    const auto decompose = [&](Scalar* work, lapack_int length) {
      if constexpr (std::is_same_v<Scalar, double>) {
        return call(LAPACKE_dgesdd_work, LAPACKE_dgesvd_work, work, length);
      } else {
        arma::vec reals(size * (5 * size + 7), arma::fill::none);
        return call(LAPACKE_zgesdd_work, LAPACKE_zgesvd_work, work, length, reals.memptr());
      }
    };
    Scalar wanted{};
    decompose(&wanted, -1);
    const auto length = static_cast<Index>(std::real(wanted));
    std::vector<Scalar> work(length + size);
    status = decompose(work.data(), static_cast<lapack_int>(length));
  }

  arma::vec sigma;
  arma::Mat<Scalar> v_adjoint;
  lapack_int status = 0;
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
  PaddedSvd svd(triangle_of<Matrix>(z), SvdDriver::gesdd);
  if (svd.status != 0) {
    svd = {triangle_of<Matrix>(z), SvdDriver::gesvd};
  }
  if (svd.status != 0) {
    throw std::runtime_error(fmt::format("LAPACK's gesvd failed with status {}", svd.status));
  }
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
