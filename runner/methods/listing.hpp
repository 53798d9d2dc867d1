#pragma once

#include <vector>

#include "qpcp/tables/table.hpp"

namespace qpcp {

/// What the methods declare: one table of them, and one of their settings.
std::vector<Table> method_tables();

/// The words of recipes, as docs/refinements.md has them.
Table stage_table();

}  // namespace qpcp
