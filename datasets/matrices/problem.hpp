#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "datasets/matrices/array_file.hpp"

namespace qpcp {

struct ProblemOptions {
  ArrayFileOptions file;
  std::optional<std::string> axes;  ///< See layout.hpp.
  std::optional<Field> field;
  Colour colour = Colour::quaternion;
  std::vector<double> missing;  ///< The values that mark gaps.
};

struct ProblemData {
  AnyMatrix matrix;
  arma::uchar_mat observed;  ///< 0 at each gap; empty if there is none.
  std::vector<std::string> warnings;
};

/// A file's array as a matrix to decompose, and the way back for its parts. What cannot be used
/// throws InputError, or std::invalid_argument without the file's name.
class Problem {
 public:
  /// Learns the size, without reading the numbers where the format allows.
  Problem(const std::filesystem::path& file, const ProblemOptions& options);
  Problem(std::unique_ptr<ArrayFile> file, ProblemOptions options);

  [[nodiscard]] const MatrixLayout& layout() const { return layout_; }

  /// What was guessed, or left out.
  [[nodiscard]] const std::vector<std::string>& notes() const { return file_->notes; }

  /// Refuses an entry that is neither finite nor a gap. Called once.
  ProblemData read();

  /// Names a matrix entry as the file's own users would.
  [[nodiscard]] std::string locate(std::size_t row, std::size_t col) const;

  /// The files for one part: `base` as .npy and, if that is another, in the input's format.
  [[nodiscard]] std::vector<std::filesystem::path> outputs(const std::filesystem::path& base) const;

  /// Writes a part, in the input's shape, to its `outputs`. Throws OutputError.
  void write(const std::vector<std::filesystem::path>& outputs, const AnyMatrix& part) const;

 private:
  [[nodiscard]] std::vector<std::string> warnings_of(const Gaps& gaps) const;

  ProblemOptions options_;
  std::unique_ptr<ArrayFile> file_;
  MatrixLayout layout_;
};

}  // namespace qpcp
