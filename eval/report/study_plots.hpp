#pragma once

#include "eval/report/plots.hpp"

namespace qpcp {

/// A chart with more rows than this is hard to read.
inline constexpr std::size_t kMostRows = 24;

/// Every point's score on the tuning clips, against each key of its grid.
PlotSection tuning_section(const Tuning& tuning, const AnalysisOptions& options);

PlotSection score_against_time(const Times& times, const ScoreSheet& sheet,
                               const AnalysisOptions& options);

}  // namespace qpcp
