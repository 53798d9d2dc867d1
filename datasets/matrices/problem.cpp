#include "datasets/matrices/problem.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <cmath>
#include <stdexcept>

#include "qpcp/io/files.hpp"

namespace qpcp {
namespace {

ArrayFileOptions file_options(const ProblemOptions& options) {
  ArrayFileOptions file = options.file;
  file.takes_gaps =
      std::ranges::any_of(options.missing, [](double mark) { return std::isnan(mark); });
  return file;
}

}  // namespace

Problem::Problem(const fs::path& file, const ProblemOptions& options)
    : Problem(open_array_file(file, file_options(options)), options) {}

Problem::Problem(std::unique_ptr<ArrayFile> file, ProblemOptions options)
    : options_(std::move(options)), file_(std::move(file)) {
  const ArrayHeader& header = file_->header;
  const std::optional<std::string>& known = options_.axes ? options_.axes : file_->axes;
  const std::string axes = known ? *known : guess_axes(header, file_->frame_habit);
  layout_ = lay_out(header, axes, options_.field, options_.colour);
  if (!options_.axes && !layout_.description.empty()) {
    file_->notes.push_back(
        fmt::format("took {}{}", layout_.description, known ? "" : ", as with --axes " + axes));
  }
}

ProblemData Problem::read() {
  AnyMatrix matrix = to_matrix(file_->header, file_->read(), layout_);
  std::vector<double> marks;
  for (const double mark : options_.missing) {
    marks.push_back(as_stored(file_->header.element, mark));
  }
  Gaps gaps = find_gaps(matrix, layout_, marks);
  if (gaps.not_finite) {
    const auto [row, col, value] = *gaps.not_finite;
    const std::string name = std::isnan(value) ? "nan" : fmt::to_string(value);
    throw std::invalid_argument(
        fmt::format("{} holds {}; to take such entries as gaps, pass --missing={}",
                    locate(row, col), std::isnan(value) ? "no number" : name, name));
  }
  std::vector<std::string> warnings = warnings_of(gaps);
  return {std::move(matrix), std::move(gaps.observed), std::move(warnings)};
}

std::vector<std::string> Problem::warnings_of(const Gaps& gaps) const {
  std::vector<std::string> warnings;
  if (gaps.count == 0 && !options_.missing.empty()) {
    warnings.push_back(
        fmt::format("no entry is {}, so there are no gaps", fmt::join(options_.missing, " or ")));
  }
  if (gaps.partly_marked > 0) {
    warnings.push_back(fmt::format(
        "entries with the --missing value in only some of their parts were kept as data ({})",
        gaps.partly_marked));
  }
  const auto warn_of_blank = [&](const arma::uvec& any_observed, bool rows) {
    const arma::uvec blank = arma::find(any_observed == 0);
    if (!blank.empty()) {
      warnings.push_back(fmt::format(
          "{} of the matrix that are all gaps cannot be filled, and are 0 in both parts ({}, the "
          "first at {})",
          rows ? "rows" : "columns", blank.n_elem,
          rows ? locate(blank[0], 0) : locate(0, blank[0])));
    }
  };
  if (gaps.count > 0 && gaps.count < gaps.observed.n_elem) {
    warn_of_blank(arma::any(gaps.observed, 1), true);
    warn_of_blank(arma::any(gaps.observed, 0).t(), false);
  }
  return warnings;
}

std::string Problem::locate(std::size_t row, std::size_t col) const {
  return file_->locate(array_index(file_->header, layout_, row, col));
}

std::vector<fs::path> Problem::outputs(const fs::path& base) const {
  std::vector<fs::path> files{base.string() + ".npy"};
  if (file_->extension != ".npy") {
    files.emplace_back(base.string() + file_->extension);
  }
  return files;
}

void Problem::write(const std::vector<fs::path>& outputs, const AnyMatrix& part) const {
  if (outputs.size() > 1) {
    write_npy_file(outputs.front(), file_->header, part, layout_);
  }
  file_->write_like(outputs.back(), part, layout_);
}

}  // namespace qpcp
