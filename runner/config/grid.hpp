#pragma once

#include <vector>

#include "runner/methods/method.hpp"

namespace qpcp {

/// The most variants that a config's grids may give.
inline constexpr double kMostGridVariants = 2000;

/// An entry of `methods`, with one point of its grid written into it.
struct EntryAtPoint {
  Json entry;
  GridPoint point;
};

/// The number of points; 1 without a grid. It is counted, so that it may be absurd.
double grid_size(const Json& entry);

/// Every point, with the last key in alphabetical order varying fastest. Without a grid, the entry
/// itself. Throws InputError for a key that the method does not use, or a value that it refuses.
std::vector<EntryAtPoint> expand_grid(const Method& method, Json entry);

}  // namespace qpcp
