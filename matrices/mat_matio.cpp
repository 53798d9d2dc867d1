#include <matio.h>
#include <cstring>
#include <map>
#include <utility>

#include "qpcp/compute/buffer.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/matrices/mat_variable.hpp"

namespace qpcp {
namespace {

using OpenMat = std::unique_ptr<mat_t, int (*)(mat_t*)>;
using MatioVariable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// matio reports some failures only to its log. This is the first since it was last cleared.
thread_local std::string matio_complaint;

void listen_to_matio() {
  matio_complaint.clear();
  Mat_LogInitFunc("qpcp", [](int level, char* message) {
    if (level <= MATIO_LOG_LEVEL_WARNING && matio_complaint.empty()) {
      matio_complaint = printable(std::string(message, std::strcspn(message, "\n")));
    }
  });
}

std::optional<Element> element_of(const matvar_t& variable) {
  using enum Element::Kind;
  static const std::map<matio_classes, Element> elements{
      {MAT_C_DOUBLE, {floating, 8}},      {MAT_C_SINGLE, {floating, 4}},
      {MAT_C_INT8, {signed_integer, 1}},  {MAT_C_UINT8, {unsigned_integer, 1}},
      {MAT_C_INT16, {signed_integer, 2}}, {MAT_C_UINT16, {unsigned_integer, 2}},
      {MAT_C_INT32, {signed_integer, 4}}, {MAT_C_UINT32, {unsigned_integer, 4}},
      {MAT_C_INT64, {signed_integer, 8}}, {MAT_C_UINT64, {unsigned_integer, 8}}};
  const auto found = elements.find(variable.class_type);
  return found == elements.end() ? std::nullopt : std::optional(found->second);
}

void check_matio(bool succeeded, const fs::path& file) {
  if (!succeeded || !matio_complaint.empty()) {
    throw DamagedMat(file, matio_complaint.empty() ? "" : "matio says: " + matio_complaint);
  }
}

/// matio allocates what the shape asks for, and fills it from whatever follows in the file.
void check_stored_size(mat_t* mat, const matvar_t& variable, const MatVariable& listed,
                       const fs::path& file) {
  if (Mat_GetVersion(mat) == MAT_FT_MAT5) {
    check_mat5_variable(file, listed.name);
    return;
  }
  const double parts = listed.header.complex ? 2 : 1;
  if (parts * listed.entries() * static_cast<double>(Mat_SizeOf(variable.data_type)) >
      static_cast<double>(fs::file_size(file))) {
    throw DamagedMat(file, listed.describe() + " is larger than the file");
  }
}

}  // namespace

std::vector<MatVariable> list_by_matio(const fs::path& file) {
  listen_to_matio();
  const std::shared_ptr<mat_t> mat = OpenMat(Mat_Open(file.c_str(), MAT_ACC_RDONLY), Mat_Close);
  check_matio(mat != nullptr, file);
  std::vector<MatVariable> variables;
  while (const std::shared_ptr<matvar_t> next =
             MatioVariable(Mat_VarReadNextInfo(mat.get()), Mat_VarFree)) {
    if (next->name == nullptr || next->dims == nullptr) {
      continue;  // The contents of MATLAB's own objects.
    }
    const std::optional<Element> element = element_of(*next);
    MatVariable listed{next->name,
                       {{next->dims, next->dims + next->rank},
                        element.value_or(Element{}),
                        next->isComplex != 0,
                        true},
                       element
                           ? MatKind::full
                           : (next->class_type == MAT_C_SPARSE ? MatKind::sparse : MatKind::other)};
    listed.check = [=] { check_stored_size(mat.get(), *next, listed, file); };
    listed.read = [=, header = listed.header]() -> ArrayBytes {
      listen_to_matio();
      check_matio(Mat_VarReadDataAll(mat.get(), next.get()) == 0 && next->data != nullptr, file);
      const mat_complex_split_t parts = header.complex
                                            ? *static_cast<mat_complex_split_t*>(next->data)
                                            : mat_complex_split_t{next->data, nullptr};
      return {next, static_cast<char*>(parts.Re), static_cast<char*>(parts.Im),
              header.element.bytes};
    };
    variables.push_back(std::move(listed));
  }
  check_matio(!variables.empty(), file);
  return variables;
}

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
