#include "datasets/matrices/array_file.hpp"

#include <fstream>
#include <string_view>
#include <utility>

#include "qpcp/io/descriptor.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

void refuse_other_formats(const fs::path& file, std::string_view start) {
  for (const auto& [magic, cause] : {
           std::pair{"PK\x03\x04",
                     "is an archive, such as .npz or .xlsx; save one array as .npy or CSV"},
           {"\xD0\xCF\x11\xE0", "is an Excel workbook; save one sheet as CSV"},
           {"\x1F\x8B", "is compressed; unpack it with gunzip"},
           {"\x89HDF", "is an HDF5 file; save one array as .npy, .mat or CSV"},
           {"# Created by Octave", "is in Octave's text format; save it with -v7"},
       }) {
    if (start.starts_with(magic)) {
      throw InputError(file, cause);
    }
  }
}

}  // namespace

std::string first_bytes(const fs::path& file) {
  require_regular_file(file);
  std::ifstream input(file, std::ios::binary);
  if (!input) {
    throw InputError(file, last_system_error());
  }
  std::string bytes(kFirstBytes, '\0');
  bytes.resize(static_cast<std::size_t>(input.read(bytes.data(), std::ssize(bytes)).gcount()));
  if (bytes.empty()) {
    throw InputError(file, "is empty (0 bytes)");
  }
  return bytes;
}

std::unique_ptr<ArrayFile> open_array_file(const fs::path& file, const ArrayFileOptions& options) {
  const std::string start = first_bytes(file);
  refuse_other_formats(file, start);
  const std::string extension = lowercase(file.extension().string());
  const bool binary = start.find('\0') != std::string::npos;
  const bool npy = start.starts_with("\x93NUMPY") || extension == ".npy";
  // Version 4 has no mark of its own, and `save -ascii` writes text under the same extension.
  const bool mat = !npy && (start.starts_with("MATLAB ") || (extension == ".mat" && binary));
  if (options.variable && !mat) {
    throw InputError(file, "is not a MATLAB file, so --variable does not apply");
  }
  if ((options.header_lines || options.label_columns || options.decimal) && (npy || mat)) {
    throw InputError(
        file, "is not a CSV file, so --header-lines, --label-columns and --decimal do not apply");
  }
  if (npy) {
    return open_npy_file(file);
  }
  return mat ? open_mat_file(file, options) : open_csv_file(file, options);
}

}  // namespace qpcp
