#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "datasets/matrices/matrix.hpp"
#include "datasets/matrices/sheet_number.hpp"

namespace qpcp {

/// What the user says of a file. Whatever is left out is guessed.
struct ArrayFileOptions {
  std::optional<std::string> variable;       ///< Of a .mat file.
  std::optional<std::size_t> header_lines;   ///< Of a CSV file, as are the rest.
  std::optional<std::size_t> label_columns;  ///< Counted from the left.
  std::optional<DecimalMark> decimal;
  bool takes_gaps = false;  ///< Whether NaN marks a gap, so that cells may be lacking.
};

/// A file that holds one array. Every failure to read it is an InputError that names it.
class ArrayFile {
 public:
  virtual ~ArrayFile() = default;

  /// Reads the elements. Called once.
  virtual ArrayBytes read() = 0;

  /// Names an element as the file's own users would, from its zero-based index.
  [[nodiscard]] virtual std::string locate(std::vector<std::size_t> index) const = 0;

  /// Writes a matrix of the input's size in the input's form. Throws OutputError.
  virtual void write_like(const std::filesystem::path& file, const AnyMatrix& matrix,
                          const MatrixLayout& layout) const = 0;

  ArrayHeader header;
  std::string extension;            ///< That of the files that `write_like` writes.
  std::optional<std::string> axes;  ///< If the format tells them.
  FrameAxis frame_habit = FrameAxis::first;
  std::vector<std::string> notes;  ///< What was guessed, or left out.
};

/// Enough to tell the formats apart, and the whole header of a .mat file.
inline constexpr std::size_t kFirstBytes = 128;

/// That many of a file's bytes, or all that it has. Throws InputError if it has none.
std::string first_bytes(const std::filesystem::path& file);

/// Tells .npy, MATLAB's .mat and CSV apart by their contents.
std::unique_ptr<ArrayFile> open_array_file(const std::filesystem::path& file,
                                           const ArrayFileOptions& options);

std::unique_ptr<ArrayFile> open_npy_file(const std::filesystem::path& file);
std::unique_ptr<ArrayFile> open_mat_file(const std::filesystem::path& file,
                                         const ArrayFileOptions& options);
std::unique_ptr<ArrayFile> open_csv_file(const std::filesystem::path& file,
                                         const ArrayFileOptions& options);

/// Writes a matrix as .npy, with the shape, order and precision of `like`. Throws OutputError.
void write_npy_file(const std::filesystem::path& file, const ArrayHeader& like,
                    const AnyMatrix& matrix, const MatrixLayout& layout);

}  // namespace qpcp
