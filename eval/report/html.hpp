#pragma once

#include <string>
#include <vector>

#include "eval/report/plots.hpp"
#include "eval/report/report_data.hpp"

namespace qpcp {

/// One page with no scripts and no outside resources: plots, images and audio are all inside it.
std::string html_report(const ReportData& data, const Analysis& analysis,
                        const std::vector<PlotSection>& plots);

}  // namespace qpcp
