#pragma once

#include "qpcp/solver/internal/planar.hpp"
#include "qpcp/solver/options.hpp"

namespace qpcp::internal {

template <typename Real>
struct AlmResult {
  Planar<Real> low_rank;
  Planar<Real> sparse;
  PcpSummary summary;
};

/// The one loop behind `pcp`, for a matrix with no more rows than columns. `matrix` is the
/// caller's divided by `unit`; options and summary are in the caller's scale.
template <typename Real>
AlmResult<Real> inexact_alm(Planar<Real> matrix, double unit, const PcpOptions& options);

}  // namespace qpcp::internal
