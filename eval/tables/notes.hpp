#pragma once

#include <string>
#include <vector>

#include "qpcp/tables/result_tables.hpp"

namespace qpcp {

/// What no table may go without: that it is tuned, or of synthetic data.
std::vector<std::string> notes_for_every_table(const RunDescription& run);

/// What the main table must say of its figures: how they were averaged, what is missing, and what
/// its marks mean.
std::vector<std::string> summary_notes(const ScoreSheet& sheet, const Analysis& analysis,
                                       const RunDescription& run);

}  // namespace qpcp
