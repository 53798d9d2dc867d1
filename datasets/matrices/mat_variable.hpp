#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "datasets/matrices/matrix.hpp"
#include "qpcp/io/error.hpp"

// The variables of MATLAB's .mat files, whatever the version.

namespace qpcp {

enum class MatKind { full, sparse, structure, other };

struct MatVariable {
  std::string name;
  ArrayHeader header;
  MatKind kind = MatKind::other;
  /// Throws InputError unless the file stores as many entries as the shape has. Only if full.
  std::function<void()> check = [] {};
  std::function<ArrayBytes()> read{};  ///< A sparse matrix is read as a full one.
  /// Of a single struct.
  std::function<std::vector<MatVariable>()> fields{};

  /// As a double, so that no shape overflows.
  [[nodiscard]] double entries() const;
  /// "X (8×7)".
  [[nodiscard]] std::string describe() const;
};

class DamagedMat : public InputError {
 public:
  DamagedMat(const std::filesystem::path& file, const std::string& detail)
      : InputError(file, "is truncated or damaged, or is not a MATLAB file" +
                             (detail.empty() ? "" : "; " + detail)) {}
};

/// The nonzero entries of a sparse matrix. Rows and columns count from 0.
struct SparseEntries {
  std::vector<double> rows;
  std::vector<double> cols;
  std::vector<double> real;
  std::vector<double> imaginary;  ///< Empty unless the matrix is complex.
};

/// Each entry's column, from where each column's entries start, and where the last one's end. Both
/// functions throw DamagedMat for what does not fit the variable.
std::vector<double> columns_from_starts(const std::filesystem::path& file,
                                        const MatVariable& variable,
                                        const std::vector<double>& starts, std::size_t stored);
ArrayBytes as_full(const std::filesystem::path& file, const MatVariable& variable,
                   const SparseEntries& entries);

// matio, which writes the results, trusts a file's sizes too far to be given one to read.
std::vector<MatVariable> list_mat4(const std::filesystem::path& file);
std::vector<MatVariable> list_mat5(const std::filesystem::path& file, bool big_endian);
std::vector<MatVariable> list_mat73(const std::filesystem::path& file);

/// Writes one variable, named as the file, with the header's shape and precision.
void write_mat_file(const std::filesystem::path& file, const ArrayHeader& header,
                    const AnyMatrix& matrix, const MatrixLayout& layout);

}  // namespace qpcp
