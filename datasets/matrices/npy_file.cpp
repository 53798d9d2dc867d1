#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/mman.h>
#include <fstream>

#include "base/compute/system.hpp"
#include "datasets/matrices/array_file.hpp"
#include "qpcp/compute/buffer.hpp"
#include "qpcp/io/descriptor.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/npy.hpp"

namespace qpcp {
namespace {

/// NumPy keeps the two parts of a complex number together.
ArrayBytes interleaved(const NpyHeader& header, char* first) {
  const std::size_t part = header.element().bytes;
  return {nullptr, first, header.complex ? first + part : nullptr,
          header.complex ? 2 * part : part};
}

class NpyFile final : public ArrayFile {
 public:
  explicit NpyFile(fs::path file) : file_(std::move(file)), stored_(read_npy_header(file_)) {
    header = {stored_.shape, stored_.element(), stored_.complex, stored_.fortran_order};
    extension = ".npy";
  }

  /// Maps the file, so that its only copy in memory is the system's cache.
  ArrayBytes read() override {
    const Descriptor input(::open(file_.c_str(), O_RDONLY | O_CLOEXEC));
    const std::size_t size = fs::file_size(file_);
    void* memory = ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE | internal::eager_mapping_flag(),
                          input.number(), 0);
    if (memory == MAP_FAILED) {
      throw InputError(file_, last_system_error());
    }
    ArrayBytes bytes = interleaved(stored_, static_cast<char*>(memory) + stored_.data_offset);
    bytes.owner = {memory, [size](void* mapped) { ::munmap(mapped, size); }};
    return bytes;
  }

  [[nodiscard]] std::string locate(std::vector<std::size_t> index) const override {
    return fmt::format("entry ({})", fmt::join(index, ", "));
  }

  void write_like(const fs::path& file, const AnyMatrix& matrix,
                  const MatrixLayout& layout) const override {
    write_npy_file(file, header, matrix, layout);
  }

 private:
  fs::path file_;
  NpyHeader stored_;
};

}  // namespace

std::unique_ptr<ArrayFile> open_npy_file(const fs::path& file) {
  return std::make_unique<NpyFile>(file);
}

void write_npy_file(const fs::path& file, const ArrayHeader& like, const AnyMatrix& matrix,
                    const MatrixLayout& layout) {
  const NpyHeader header{.shape = like.shape,
                         .complex = layout.field == Field::complex,
                         .single = like.single(),
                         .fortran_order = like.fortran_order};
  constexpr std::size_t kSlabNumbers = 1 << 19;
  replace_atomically(file, [&](const fs::path& unfinished) {
    std::ofstream output(unfinished, std::ios::binary);
    output << npy_preamble(header);
    Buffer buffer;
    for (const MatrixLayout& slab : slabs_of(layout, kSlabNumbers)) {
      const std::size_t size = slab.numbers() * header.element().bytes * (header.complex ? 2 : 1);
      char* bytes = buffer.reserve<char>(size);
      to_array(matrix, slab, header.single, interleaved(header, bytes));
      if (!output.write(bytes, static_cast<std::streamsize>(size)).flush()) {
        throw OutputError(file, last_system_error());
      }
    }
  });
}

}  // namespace qpcp
