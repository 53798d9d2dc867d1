#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "eval/report/plots.hpp"

namespace qpcp {

/// Writes each plot as SVG and, through librsvg's converter, as PDF. Removes the plots of earlier
/// settings that this run has no data for. Returns why some have no PDF; empty if all have, or if
/// the variable QPCP_NO_PDF is set.
std::string write_plots(const std::filesystem::path& folder,
                        const std::vector<PlotSection>& sections);

}  // namespace qpcp
