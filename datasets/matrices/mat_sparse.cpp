#include <algorithm>
#include <cmath>

#include "datasets/matrices/mat_stream.hpp"

namespace qpcp {
namespace {

void require_fit(bool condition, const std::filesystem::path& file, const MatVariable& variable) {
  if (!condition) {
    throw DamagedMat(file, "the entries of " + variable.describe() + " do not fit its shape");
  }
}

bool is_index(double value, std::size_t end) {
  return value >= 0 && value < static_cast<double>(end) && value == std::floor(value);
}

}  // namespace

std::vector<double> columns_from_starts(const std::filesystem::path& file,
                                        const MatVariable& variable,
                                        const std::vector<double>& starts, std::size_t stored) {
  require_fit(starts.size() == variable.header.shape.back() + 1 && starts[0] == 0, file, variable);
  std::vector<double> cols;
  for (std::size_t col = 0; col + 1 < starts.size(); ++col) {
    const double end = starts[col + 1];
    require_fit(is_index(end, stored + 1) && end >= starts[col], file, variable);
    cols.resize(static_cast<std::size_t>(end), static_cast<double>(col));
  }
  return cols;
}

ArrayBytes as_full(const std::filesystem::path& file, const MatVariable& variable,
                   const SparseEntries& entries) {
  const std::vector<std::size_t>& shape = variable.header.shape;
  const std::size_t count = entries.cols.size();  // The others may have room to spare.
  require_fit(shape.size() == 2 && entries.rows.size() >= count, file, variable);
  ArrayBytes bytes = room_for_doubles(variable);
  for (const auto& [part, values] :
       {std::pair{bytes.real, &entries.real}, {bytes.imaginary, &entries.imaginary}}) {
    if (auto* full = reinterpret_cast<double*>(part)) {
      require_fit(values->size() >= count, file, variable);
      std::fill_n(full, shape[0] * shape[1], 0.0);
      for (std::size_t entry = 0; entry < count; ++entry) {
        const double row = entries.rows[entry];
        const double col = entries.cols[entry];
        require_fit(is_index(row, shape[0]) && is_index(col, shape[1]), file, variable);
        full[static_cast<std::size_t>(col) * shape[0] + static_cast<std::size_t>(row)] +=
            (*values)[entry];
      }
    }
  }
  return bytes;
}

}  // namespace qpcp
