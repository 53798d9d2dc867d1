#pragma once

#include <functional>

#include "datasets/pictures/picture.hpp"

namespace qpcp {

/// One picture of 8 bits, with a column for each of these parts, and a row for each of a few evenly
/// spaced frames. The first part is the input.
Picture overview_of(const std::vector<std::reference_wrapper<const std::vector<Picture>>>& parts);

}  // namespace qpcp
