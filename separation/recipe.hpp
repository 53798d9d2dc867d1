#pragma once

#include <string_view>

#include "qpcp/separation/refinement.hpp"

namespace qpcp {

/// Reads stages joined by '+', in any order: `binary` or `soft`, `low-cut` (100 Hz) or
/// `low-cut=HZ`, `harmonic`, `gate`; or one of the names `none` and `best`.
/// Throws InputError, naming the nearest stage for an unknown one.
Refinement parse_recipe(std::string_view recipe);

}  // namespace qpcp
