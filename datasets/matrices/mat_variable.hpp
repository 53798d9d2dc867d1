#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "datasets/matrices/matrix.hpp"
#include "qpcp/io/error.hpp"

// The variables of MATLAB's .mat files, whatever the version.

namespace qpcp {

enum class MatKind { full, sparse, other };

struct MatVariable {
  std::string name;
  ArrayHeader header;
  MatKind kind = MatKind::other;
  /// Throws InputError unless the file stores as many entries as the shape has. Only if full.
  std::function<void()> check = [] {};
  std::function<ArrayBytes()> read{};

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

// matio, which writes the results, trusts a file's sizes too far to be given one to read.
std::vector<MatVariable> list_mat4(const std::filesystem::path& file);
std::vector<MatVariable> list_mat5(const std::filesystem::path& file, bool big_endian);
std::vector<MatVariable> list_mat73(const std::filesystem::path& file);

/// Writes one variable, named as the file, with the header's shape and precision.
void write_mat_file(const std::filesystem::path& file, const ArrayHeader& header,
                    const AnyMatrix& matrix, const MatrixLayout& layout);

}  // namespace qpcp
