#pragma once

#include "qpcp/tables/result_tables.hpp"

namespace qpcp {

/// Each table that the run declares, or else Chan and Yang's for its layout and variants. Our
/// figures and the differences stand beside a table's only if the run has its clips and measure.
/// Its notes give the verdict: the largest difference, the daggers, and the settings that differ.
std::vector<Table> beside_published(const ScoreSheet& sheet, const Analysis& analysis,
                                    const RunDescription& run);

}  // namespace qpcp
