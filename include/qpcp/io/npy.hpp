#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "qpcp/io/element.hpp"

// NumPy's .npy format, versions 1 to 3.

namespace qpcp {

struct NpyHeader {
  std::vector<std::size_t> shape;
  bool complex = false;
  bool single = false;  ///< float32 or complex64, or float16, which is written as float32.
  bool big_endian = false;
  bool fortran_order = false;
  std::size_t data_offset = 0;
  /// The type in the file, if it is one that is read but never written.
  std::optional<Element> converted_from{};

  [[nodiscard]] Element element() const;
};

/// Reads only the header, and checks the file's length against it. Throws InputError, also for
/// elements other than booleans, integers, and real or complex floats of up to double precision.
NpyHeader read_npy_header(const std::filesystem::path& file);

/// The elements in Fortran order, whichever the file has; a complex one takes two values.
std::vector<double> read_npy_values(const std::filesystem::path& file, const NpyHeader& header);

/// The bytes that come before the values, for the shape, precision and order of `like`.
std::string npy_preamble(const NpyHeader& like);

/// Writes Fortran-ordered `values` with the shape, precision and order of `like`.
void write_npy(const std::filesystem::path& file, const NpyHeader& like,
               const std::vector<double>& values);

}  // namespace qpcp
