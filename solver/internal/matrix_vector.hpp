#pragma once

#include <span>

#include "solver/internal/hypercomplex.hpp"
#include "solver/internal/tile_kernel.hpp"

// Matrix-vector products over any field; BLAS has none for planar or quaternion matrices.
// A vector is a view of one column. Row counts must be multiples of kPadding.

namespace qpcp::internal {

/// Adds Lv to y and writes L*v to `mirror`, using only the columns [first, last) of the square
/// matrix L, which must be zero on and above its diagonal. `first` and `last` must be multiples of
/// `kHermitianColumns`. Only those rows of `mirror` are written.
template <typename Real>
void add_hermitian_product(View<Real> lower, Index first, Index last, View<Real> v, View<Real> y,
                           View<Real> mirror, VectorWidth width);

inline constexpr Index kHermitianColumns = 4;

/// c = M*v.
template <typename Real>
void adjoint_product(View<Real> m, View<Real> v, std::span<Number<Real>> c);

/// y −= Mc.
template <typename Real>
void subtract_product(View<Real> m, std::span<Number<Real>> c, View<Real> y);

}  // namespace qpcp::internal
