#pragma once

#include <string>

#include "eval/report/report_data.hpp"

// Every sample of a timed run.

namespace qpcp {

std::string times_csv(const Times& times, const ReportData& report);

/// In the format of Google Benchmark: a benchmark for each variant and clip, with its repetitions.
std::string benchmark_json(const Times& times, const ScoreSheet& sheet);

}  // namespace qpcp
