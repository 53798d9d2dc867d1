#pragma once

#include <string_view>
#include <vector>

#include "qpcp/datasets/dataset.hpp"

namespace qpcp {

/// Every clip in the dataset's tree, unfiltered and in no set order.
std::vector<Clip> list_clips(const Dataset& dataset);

/// The tree that a layout expects, and where such data can be had.
std::string_view describe_layout(Layout layout);

}  // namespace qpcp
