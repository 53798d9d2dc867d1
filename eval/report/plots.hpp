#pragma once

#include <string>
#include <vector>

#include "eval/report/report_data.hpp"

namespace qpcp {

struct Plot {
  std::string name;  ///< For its file.
  std::string svg;
};

struct PlotSection {
  std::string heading;
  std::string explanation;
  std::vector<Plot> plots;
};

/// The plots that this run has data for.
std::vector<PlotSection> make_plots(const ReportData& data, const Analysis& analysis);

}  // namespace qpcp
