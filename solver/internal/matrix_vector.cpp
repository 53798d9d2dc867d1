#include "solver/internal/matrix_vector.hpp"

#include <cstring>

#include "qpcp/compute/multiversion.hpp"

namespace qpcp::internal {
namespace {

constexpr Index kAvx2Bytes = 32;
constexpr Index kAvx512Bytes = 64;

template <typename Real, Index Bytes>
struct Register {
  using Lanes [[gnu::vector_size(Bytes)]] = Real;
};

template <typename Real, Index Bytes>
QPCP_INLINE Real lane_sum(const typename Register<Real, Bytes>::Lanes& lanes) {
  if constexpr (Bytes == 2 * sizeof(Real)) {
    return lanes[0] + lanes[1];
  } else {
    std::array<typename Register<Real, Bytes / 2>::Lanes, 2> halves;
    std::memcpy(halves.data(), &lanes, Bytes);
    return lane_sum<Real, Bytes / 2>(halves[0] + halves[1]);
  }
}

/// One register's worth of consecutive entries of a column.
template <typename Real, Index Parts, Index Bytes = kAvx2Bytes>
struct Packet {
  using Lanes = typename Register<Real, Bytes>::Lanes;
  static constexpr Index kLanes = Bytes / sizeof(Real);

  QPCP_INLINE void load(const View<Real>& m, Index row, Index col) {
#pragma GCC unroll 4
    for (Index part = 0; part < Parts; ++part) {
      Lanes lanes;
      std::memcpy(&lanes, m.data + (col * Parts + part) * m.stride + row, Bytes);
      parts[part] = lanes;
    }
  }

  /// Loads, and asks for the same rows `later` columns on. Columns are too short for the processor
  /// to do that in time by itself.
  QPCP_INLINE void stream(const View<Real>& m, Index row, Index col, Index later) {
    load(m, row, col);
#pragma GCC unroll 4
    for (Index part = 0; part < Parts; ++part) {
      __builtin_prefetch(m.data + ((col + later) * Parts + part) * m.stride + row);
    }
  }

  QPCP_INLINE void store(const View<Real>& vector, Index row) const {
#pragma GCC unroll 4
    for (Index part = 0; part < Parts; ++part) {
      const Lanes lanes = parts[part];
      std::memcpy(vector.data + part * vector.stride + row, &lanes, Bytes);
    }
  }

  /// The sum of a part's lanes.
  [[nodiscard]] QPCP_INLINE Real total(Index part) const {
    return lane_sum<Real, Bytes>(parts[part]);
  }

  std::array<Lanes, Parts> parts{};
};

/// Each entry of L is loaded once and serves both L and L*. As many columns go together as AVX2's
/// sixteen registers allow.
template <typename Real, Index Parts, Index Bytes>
QPCP_MULTIVERSIONED void hermitian_kernel(View<Real> lower, Index first, Index last, View<Real> v,
                                          View<Real> y, View<Real> mirror) {
  using Pack = Packet<Real, Parts, Bytes>;
  constexpr Index kGroup = kHermitianColumns / Parts;
  for (Index col = first; col < last; col += kGroup) {
    std::array<std::array<Real, Parts>, kGroup> weights{};
    std::array<Pack, kGroup> mirrored{};
#pragma GCC unroll 4
    for (Index i = 0; i < kHermitianColumns; ++i) {
      weights[i / Parts][i % Parts] = v(col + i / Parts, 0, i % Parts);
    }
    for (Index row = round_down(col, Pack::kLanes); row < lower.rows; row += Pack::kLanes) {
      Pack in;
      Pack out;
      in.load(v, row, 0);
      out.load(y, row, 0);
#pragma GCC unroll 4
      for (Index member = 0; member < kGroup; ++member) {
        Pack entries;
        entries.stream(lower, row, col + member, kGroup);
        multiply_add<false>(out.parts, entries.parts, weights[member]);
        multiply_add<true>(mirrored[member].parts, entries.parts, in.parts);
      }
      out.store(y, row);
    }
#pragma GCC unroll 4
    for (Index i = 0; i < kHermitianColumns; ++i) {
      mirror(col + i / Parts, 0, i % Parts) = mirrored[i / Parts].total(i % Parts);
    }
  }
}

/// The thin products keep two packets in flight to hide the latency of their sums.
template <typename Real, Index Parts>
QPCP_MULTIVERSIONED void adjoint_kernel(View<Real> m, View<Real> v, Number<Real>* c) {
  using Pack = Packet<Real, Parts>;
  for (Index col = 0; col < m.cols; ++col) {
    std::array<Pack, 2> sums{};
    for (Index row = 0; row < m.rows; row += 2 * Pack::kLanes) {
#pragma GCC unroll 2
      for (Index half = 0; half < 2; ++half) {
        Pack entries;
        Pack in;
        entries.stream(m, row + half * Pack::kLanes, col, 1);
        in.load(v, row + half * Pack::kLanes, 0);
        multiply_add<true>(sums[half].parts, entries.parts, in.parts);
      }
    }
#pragma GCC unroll 4
    for (Index part = 0; part < Parts; ++part) {
      sums[0].parts[part] += sums[1].parts[part];
      c[col][part] = sums[0].total(part);
    }
  }
}

/// Takes `Count` columns of M from `col` on, so that y is loaded and stored less often.
template <Index Count, Index Parts, typename Real>
QPCP_INLINE void subtract_columns(View<Real> m, Index col, const Number<Real>* c, View<Real> y) {
  using Pack = Packet<Real, Parts>;
  std::array<std::array<Real, Parts>, Count> weights{};
#pragma GCC unroll 4
  for (Index i = 0; i < Count * Parts; ++i) {
    weights[i / Parts][i % Parts] = -c[col + i / Parts][i % Parts];
  }
  for (Index row = 0; row < m.rows; row += Pack::kLanes) {
    Pack out;
    out.load(y, row, 0);
#pragma GCC unroll 4
    for (Index member = 0; member < Count; ++member) {
      Pack entries;
      entries.stream(m, row, col + member, Count);
      multiply_add<false>(out.parts, entries.parts, weights[member]);
    }
    out.store(y, row);
  }
}

template <typename Real, Index Parts>
QPCP_MULTIVERSIONED void subtract_kernel(View<Real> m, const Number<Real>* c, View<Real> y) {
  constexpr Index kGroup = kMaxParts / Parts;
  Index col = 0;
  for (; col + kGroup <= m.cols; col += kGroup) {
    subtract_columns<kGroup, Parts>(m, col, c, y);
  }
  for (; col < m.cols; ++col) {
    subtract_columns<1, Parts>(m, col, c, y);
  }
}

}  // namespace

template <typename Real>
void add_hermitian_product(View<Real> lower, Index first, Index last, View<Real> v, View<Real> y,
                           View<Real> mirror, VectorWidth width) {
  with_parts(v.parts, [&](auto parts) {
    const auto kernel = width == VectorWidth::avx512 ? hermitian_kernel<Real, parts, kAvx512Bytes>
                                                     : hermitian_kernel<Real, parts, kAvx2Bytes>;
    kernel(lower, first, last, v, y, mirror);
  });
}

template <typename Real>
void adjoint_product(View<Real> m, View<Real> v, std::span<Number<Real>> c) {
  with_parts(v.parts, [&](auto parts) { adjoint_kernel<Real, parts>(m, v, c.data()); });
}

template <typename Real>
void subtract_product(View<Real> m, std::span<Number<Real>> c, View<Real> y) {
  with_parts(y.parts, [&](auto parts) { subtract_kernel<Real, parts>(m, c.data(), y); });
}

template void add_hermitian_product(View<float>, Index, Index, View<float>, View<float>,
                                    View<float>, VectorWidth);
template void add_hermitian_product(View<double>, Index, Index, View<double>, View<double>,
                                    View<double>, VectorWidth);
template void adjoint_product(View<float>, View<float>, std::span<Number<float>>);
template void adjoint_product(View<double>, View<double>, std::span<Number<double>>);
template void subtract_product(View<float>, std::span<Number<float>>, View<float>);
template void subtract_product(View<double>, std::span<Number<double>>, View<double>);

}  // namespace qpcp::internal
