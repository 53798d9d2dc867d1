#pragma once

#include <cstddef>
#include <filesystem>
#include <vector>

// NumPy's .npy format, versions 1 to 3.

namespace qpcp {

struct NpyHeader {
  std::vector<std::size_t> shape;
  bool complex = false;
  bool single = false;  ///< float32 or complex64.
  bool big_endian = false;
  bool fortran_order = false;
  std::size_t data_offset = 0;
};

/// Reads only the header, and checks the file's length against it. Throws InputError, also for
/// elements other than float32, float64, complex64 and complex128.
NpyHeader read_npy_header(const std::filesystem::path& file);

/// The elements in Fortran order, whichever the file has; a complex one takes two values.
std::vector<double> read_npy_values(const std::filesystem::path& file, const NpyHeader& header);

/// Writes Fortran-ordered `values` with the shape, element type and order of `like`.
void write_npy(const std::filesystem::path& file, const NpyHeader& like,
               const std::vector<double>& values);

}  // namespace qpcp
