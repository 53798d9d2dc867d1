#pragma once

#include "qpcp/eval/analysis.hpp"
#include "qpcp/tables/table.hpp"

namespace qpcp {

/// Every variant's SDR for each source, best voice first. It has no rows unless the run holds at
/// least three outside systems.
Table ranking_table(const ScoreSheet& sheet, const Analysis& analysis);

}  // namespace qpcp
