#include <matio.h>
#include <cstring>

#include "datasets/matrices/mat_variable.hpp"
#include "qpcp/compute/buffer.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

using OpenMat = std::unique_ptr<mat_t, int (*)(mat_t*)>;
using MatioVariable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// matio reports some failures only to its log. This is the first since it was last cleared.
thread_local std::string matio_complaint;

void listen_to_matio() {
  matio_complaint.clear();
  Mat_LogInitFunc("qpcp", [](int level, auto* message) {  // Const in newer versions.
    if (level <= MATIO_LOG_LEVEL_WARNING && matio_complaint.empty()) {
      matio_complaint = printable(std::string(message, std::strcspn(message, "\n")));
    }
  });
}

}  // namespace

void write_mat_file(const fs::path& file, const ArrayHeader& header, const AnyMatrix& matrix,
                    const MatrixLayout& layout) {
  const bool complex = layout.field == Field::complex;
  const bool single = header.single();
  const std::size_t step = single ? sizeof(float) : sizeof(double);
  const std::size_t size = layout.numbers() * step * (complex ? 2 : 1);
  Buffer buffer;
  char* real = buffer.reserve<char>(size);
  char* imaginary = complex ? real + size / 2 : nullptr;
  to_array(matrix, layout, single, {nullptr, real, imaginary, step});

  mat_complex_split_t parts{real, imaginary};
  std::vector<std::size_t> shape = header.shape;
  const MatioVariable variable(
      Mat_VarCreate(file.stem().c_str(), single ? MAT_C_SINGLE : MAT_C_DOUBLE,
                    single ? MAT_T_SINGLE : MAT_T_DOUBLE, static_cast<int>(shape.size()),
                    shape.data(), complex ? static_cast<void*>(&parts) : real,
                    MAT_F_DONT_COPY_DATA | (complex ? MAT_F_COMPLEX : 0)),
      Mat_VarFree);
  replace_atomically(file, [&](const fs::path& unfinished) {
    constexpr std::size_t kVersion5Limit = 2'000'000'000;
    listen_to_matio();
    OpenMat mat(Mat_CreateVer(unfinished.c_str(), nullptr,
                              size < kVersion5Limit ? MAT_FT_MAT5 : MAT_FT_MAT73),
                Mat_Close);
    const bool written = mat && Mat_VarWrite(mat.get(), variable.get(), MAT_COMPRESSION_NONE) == 0;
    mat.reset();
    // matio does not notice a full disk. The headers are those of the file and the variable.
    constexpr std::size_t kLeastHeaderBytes = 128 + 64;
    if (!written || fs::file_size(unfinished) < size + kLeastHeaderBytes) {
      throw OutputError(file, matio_complaint.empty() ? "it was cut short" : matio_complaint);
    }
  });
}

}  // namespace qpcp
