#include "qpcp/solver/internal/matrix_vector.hpp"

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

  QPCP_INLINE void store(const View<Real>& vector, Index row) const {
#pragma GCC unroll 4
    for (Index part = 0; part < Parts; ++part) {
      const Lanes lanes = parts[part];
      std::memcpy(vector.data + part * vector.stride + row, &lanes, Bytes);
    }
  }

  [[nodiscard]] QPCP_INLINE Real total(Index part) const {
    const Lanes lanes = parts[part];
    Real sum = 0;
#pragma GCC unroll 4
    for (Index lane = 0; lane < kLanes / 2; ++lane) {
      sum += lanes[lane] + lanes[lane + kLanes / 2];
    }
    return sum;
  }

  std::array<Lanes, Parts> parts{};
};

/// Each entry of L is loaded once and serves both L and L*. As many columns go together as AVX2's
/// sixteen registers allow.
template <typename Real, Index Parts, Index Bytes>
QPCP_MULTIVERSIONED void hermitian_kernel(View<Real> lower, Index first, Index last, View<Real> v,
                                          View<Real> y) {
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
        entries.load(lower, row, col + member);
        multiply_add<false>(out.parts, entries.parts, weights[member]);
        multiply_add<true>(mirrored[member].parts, entries.parts, in.parts);
      }
      out.store(y, row);
    }
#pragma GCC unroll 4
    for (Index i = 0; i < kHermitianColumns; ++i) {
      y(col + i / Parts, 0, i % Parts) += mirrored[i / Parts].total(i % Parts);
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
        entries.load(m, row + half * Pack::kLanes, col);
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

template <typename Real, Index Parts>
QPCP_MULTIVERSIONED void subtract_kernel(View<Real> m, const Number<Real>* c, View<Real> y) {
  using Pack = Packet<Real, Parts>;
  for (Index col = 0; col < m.cols; ++col) {
    std::array<Real, Parts> weight{};
#pragma GCC unroll 4
    for (Index part = 0; part < Parts; ++part) {
      weight[part] = -c[col][part];
    }
#pragma GCC unroll 2
    for (Index row = 0; row < m.rows; row += Pack::kLanes) {
      Pack entries;
      Pack out;
      entries.load(m, row, col);
      out.load(y, row, 0);
      multiply_add<false>(out.parts, entries.parts, weight);
      out.store(y, row);
    }
  }
}

}  // namespace

template <typename Real>
void add_hermitian_product(View<Real> lower, Index first, Index last, View<Real> v, View<Real> y) {
  with_parts(v.parts, [&](auto parts) {
    const auto kernel = QPCP_RUNS_AVX512 ? hermitian_kernel<Real, parts, kAvx512Bytes>
                                         : hermitian_kernel<Real, parts, kAvx2Bytes>;
    kernel(lower, first, last, v, y);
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

template void add_hermitian_product(View<float>, Index, Index, View<float>, View<float>);
template void add_hermitian_product(View<double>, Index, Index, View<double>, View<double>);
template void adjoint_product(View<float>, View<float>, std::span<Number<float>>);
template void adjoint_product(View<double>, View<double>, std::span<Number<double>>);
template void subtract_product(View<float>, std::span<Number<float>>, View<float>);
template void subtract_product(View<double>, std::span<Number<double>>, View<double>);

}  // namespace qpcp::internal
