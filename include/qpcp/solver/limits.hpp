#pragma once

#include <cstddef>

#include "qpcp/solver/options.hpp"

namespace qpcp {

enum class Field { real, complex, quaternion };

/// The real numbers in one entry: 1, 2 or 4.
constexpr std::size_t dimension(Field field) {
  return field == Field::real ? 1 : (field == Field::complex ? 2 : 4);
}

/// A whole decomposition takes time in the cube of the shorter side. Past this, `pcp` uses only
/// partial ones, and throws std::invalid_argument if the rank turns out too large for them.
inline constexpr std::size_t kMaxShorterSide = 8192;
inline constexpr std::size_t kMaxEntries = 200'000'000;

/// Throws std::invalid_argument if `pcp` would refuse a matrix of this size.
void validate_size(std::size_t rows, std::size_t cols);

/// A slight overestimate of the bytes that a call of `pcp` holds at its peak, its argument, weights
/// and mask included. It allows for the dearest decomposition that the options could lead to.
double pcp_memory(std::size_t rows, std::size_t cols, Field field, const PcpOptions& options);

/// The same for planning ahead: with `weighted`, as if `options` already held weights and a mask.
double pcp_memory(std::size_t rows, std::size_t cols, Field field, const PcpOptions& options,
                  bool weighted);

}  // namespace qpcp
