#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "qpcp/io/error.hpp"
#include "qpcp/matrices/matrix.hpp"

// The variables of MATLAB's .mat files, whatever the version.

namespace qpcp {

enum class MatKind { full, sparse, other };

struct MatVariable {
  std::string name;
  ArrayHeader header;
  MatKind kind = MatKind::other;
  /// Throws InputError unless the file stores as many entries as the shape has. Only if full.
  std::function<void()> check{};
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

/// For versions 4 to 7.
std::vector<MatVariable> list_by_matio(const std::filesystem::path& file);

/// Version 7.3 is HDF5. matio misreads it from writers other than MATLAB, such as hdf5storage.
bool is_hdf5(const std::filesystem::path& file);
std::vector<MatVariable> list_by_hdf5(const std::filesystem::path& file);

/// `MatVariable::check` for versions 5 to 7.
void check_mat5_variable(const std::filesystem::path& file, const std::string& name);

/// Writes one variable, named as the file, with the header's shape and precision.
void write_mat_file(const std::filesystem::path& file, const ArrayHeader& header,
                    const AnyMatrix& matrix, const MatrixLayout& layout);

}  // namespace qpcp
