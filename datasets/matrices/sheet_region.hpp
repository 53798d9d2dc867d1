#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "datasets/matrices/array_file.hpp"
#include "datasets/matrices/sheet.hpp"

namespace qpcp {

/// The part of a sheet that is the matrix.
struct SheetRegion {
  std::size_t first_row = 0;
  std::size_t end_row = 0;
  std::vector<std::size_t> cols;
  std::vector<std::string> notes;  ///< What was left out, and what was kept though it is suspect.
};

/// Leaves out titles, headings, totals, footers and columns of labels, guessing whichever count is
/// not given. Throws std::invalid_argument, naming the line, if what remains is not a block of
/// numbers and empty cells.
SheetRegion find_matrix(const Sheet& sheet, const ArrayFileOptions& options);

}  // namespace qpcp
