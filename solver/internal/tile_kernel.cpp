#include "solver/internal/tile_kernel.hpp"

#include <array>
#include <cstring>

#include "qpcp/compute/multiversion.hpp"

namespace qpcp::internal {
namespace {

template <typename Real, Index Bytes>
struct Lanes {
  using Vector [[gnu::vector_size(Bytes)]] = Real;
  static constexpr Index kCount = Bytes / sizeof(Real);
};

/// `Height` vectors by six columns of the product, from `row` and `col`, summed in registers.
/// Meanwhile it asks for the memory from `ahead` on, an eighth of a line in each step.
template <Index Bytes, Index Height, typename Real>
QPCP_INLINE void multiply_registers(const Tile<Real>& tile, Index row, Index col,
                                    const char* ahead) {
  using Vector = typename Lanes<Real, Bytes>::Vector;
  constexpr Index kLanes = Lanes<Real, Bytes>::kCount;
  constexpr Index kPanel = kPanelRows<Real>;
  const Real* left = tile.left + row / kPanel * kPanel * tile.depth + row % kPanel;
  const Index second = kLanes == kPanel ? kPanel * tile.depth : kLanes;
  std::array<const Real*, kGroupColumns> right{};
#pragma GCC unroll 6
  for (Index j = 0; j < kGroupColumns; ++j) {  // A short group repeats its last column.
    right[j] = tile.right.data + col / kGroupColumns * tile.right.group_step +
               std::min(j, tile.cols - 1 - col) * tile.right.column_step;
  }

  std::array<std::array<Vector, Height>, kGroupColumns> sums{};
  const Index step = tile.right.depth_step;
  const Real* const end = left + kPanel * tile.depth;
#pragma GCC unroll 2
  for (Index at = 0; left != end; left += kPanel, at += step, ahead += 8) {
    __builtin_prefetch(ahead, 0, 2);
#pragma GCC unroll 6
    for (Index j = 0; j < kGroupColumns; ++j) {
#pragma GCC unroll 2
      for (Index i = 0; i < Height; ++i) {
        Vector entries;
        std::memcpy(&entries, left + i * second, Bytes);
        sums[j][i] += entries * right[j][at];
      }
    }
  }

  Real* const corner = tile.out + col * tile.out_stride + row;
  const Index stride = tile.out_stride;
  const bool accumulate = tile.accumulate;
#pragma GCC unroll 12
  for (Index index = 0; index < kGroupColumns * Height; ++index) {
    Real* out = corner + index / Height * stride + index % Height * kLanes;
    Vector sum = sums[index / Height][index % Height];
    if (accumulate) {
      Vector before;
      std::memcpy(&before, out, Bytes);
      sum += before;
    }
    std::memcpy(out, &sum, Bytes);
  }
}

/// Two vectors of the left factor stay in the first-level cache while the groups pass by.
template <Index Bytes, typename Real>
QPCP_INLINE void multiply_panels(const Tile<Real>& tile) {
  constexpr Index kLanes = Lanes<Real, Bytes>::kCount;
  const Index rows = tile.panels * kPanelRows<Real>;
  for (Index row = 0; row < rows; row += 2 * kLanes) {
    const auto needed = std::min(static_cast<std::ptrdiff_t>(tile.cols),
                                 static_cast<std::ptrdiff_t>(row + 2 * kLanes) + tile.diagonal);
    const auto* ahead = reinterpret_cast<const char*>(tile.left + (row + 2 * kLanes) * tile.depth);
    for (Index col = 0; static_cast<std::ptrdiff_t>(col) < needed; col += kGroupColumns) {
      if (kLanes == kPanelRows<Real> && row + kLanes == rows) {
        multiply_registers<Bytes, 1>(tile, row, col, ahead);
      } else {
        multiply_registers<Bytes, 2>(tile, row, col, ahead);
      }
      ahead += 8 * tile.depth;
    }
  }
}

#ifdef __x86_64__
template <typename Real>
[[gnu::target("avx2,fma")]] void multiply_by_avx2(const Tile<Real>& tile) {
  multiply_panels<32>(tile);
}

template <typename Real>
[[gnu::target("avx512f")]] void multiply_by_avx512(const Tile<Real>& tile) {
  multiply_panels<64>(tile);
}
#endif

}  // namespace

VectorWidth native_width() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512vl") != 0) {
    return VectorWidth::avx512;
  }
  if (__builtin_cpu_supports("avx2") != 0 && __builtin_cpu_supports("fma") != 0) {
    return VectorWidth::avx2;
  }
#endif
  return VectorWidth::portable;
}

template <typename Real>
void multiply_tile(const Tile<Real>& tile, VectorWidth width) {
#ifdef __x86_64__
  if (width != VectorWidth::portable && width <= native_width()) {
    return width == VectorWidth::avx2 ? multiply_by_avx2(tile) : multiply_by_avx512(tile);
  }
#endif
  switch (width) {
    case VectorWidth::portable:
      return multiply_panels<16>(tile);
    case VectorWidth::avx2:
      return multiply_panels<32>(tile);
    case VectorWidth::avx512:
      return multiply_panels<64>(tile);
  }
}

template void multiply_tile(const Tile<float>&, VectorWidth);
template void multiply_tile(const Tile<double>&, VectorWidth);

}  // namespace qpcp::internal
