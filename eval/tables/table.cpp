#include "qpcp/tables/table.hpp"

#include <fmt/format.h>
#include <cmath>

namespace qpcp {

std::string format_decibels(double value, int decimals) {
  return std::isnan(value) ? std::string(kNoValue) : fmt::format("{:.{}f}", value, decimals);
}

std::string format_difference(double value, int decimals) {
  return std::isnan(value) ? std::string(kNoValue) : fmt::format("{:+.{}f}", value, decimals);
}

std::string format_probability(double p) {
  return std::isnan(p) ? std::string(kNoValue) : fmt::format("{:.2g}", p);
}

std::string marks_of(const Cell& cell) {
  return std::string(cell.dagger ? "†" : "") + (cell.double_dagger ? "‡" : "") +
         (cell.lower ? "↓" : "") + (cell.untested ? "?" : "");
}

}  // namespace qpcp
