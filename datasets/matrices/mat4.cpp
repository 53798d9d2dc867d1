// A file of version 4 is a run of variables. Each is five words (type, rows, columns, whether it is
// complex, and the length of the name), the name, the real parts and any imaginary ones.

#include <algorithm>
#include <array>

#include "datasets/matrices/mat_stream.hpp"
#include "qpcp/io/files.hpp"

namespace qpcp {
namespace {

/// A sparse matrix is stored as a table: rows and columns from 1, then the real and any imaginary
/// parts. The last line has the shape.
MatVariable as_sparse(const fs::path& file, const MatVariable& table, MatStream stream,
                      Element element) {
  const std::size_t lines = table.header.shape[0];
  const std::size_t width = table.header.shape[1];
  stream.require(lines > 0 && (width == 3 || width == 4));
  const auto entries = std::make_shared<SparseEntries>();
  MatVariable variable{table.name, {{}, {}, width == 4, true}, MatKind::sparse};
  for (std::vector<double>* indices : {&entries->rows, &entries->cols}) {
    *indices = stream.take_numbers(element, lines);
    stream.require(indices->back() >= 0 && indices->back() < 0x1p32);
    variable.header.shape.push_back(static_cast<std::size_t>(indices->back()));
    indices->pop_back();
    std::ranges::for_each(*indices, [](double& index) { --index; });
  }
  entries->real = stream.take_numbers(element, lines);
  entries->imaginary = stream.take_numbers(element, width == 4 ? lines : 0);
  variable.read = [=] { return as_full(file, variable, *entries); };
  return variable;
}

}  // namespace

std::vector<MatVariable> list_mat4(const fs::path& file) {
  using enum Element::Kind;
  constexpr std::array<Element, 6> kElements{{{floating, 8},
                                              {floating, 4},
                                              {signed_integer, 4},
                                              {signed_integer, 2},
                                              {unsigned_integer, 2},
                                              {unsigned_integer, 1}}};
  constexpr std::array kKinds{MatKind::full, MatKind::other, MatKind::sparse};
  constexpr std::size_t kWordBytes = 20;

  std::vector<MatVariable> variables;
  for (std::size_t position = 0; position < fs::file_size(file);) {
    // The type's decimal digits are 1 if big-endian, then 0, the element and the kind.
    const bool big_endian = MatStream(file, position, false).take_word() >= 1000;
    MatStream stream(file, position, big_endian);
    const std::uint32_t type = stream.take_word() - (big_endian ? 1000 : 0);
    const std::vector<std::size_t> shape{stream.take_word(), stream.take_word()};
    const std::uint32_t complex = stream.take_word();
    if (type / 10 >= kElements.size() || type % 10 >= kKinds.size() || complex > 1) {
      throw DamagedMat(file, "");
    }
    const std::string name = stream.take(stream.take_word());
    MatVariable variable{
        name.substr(0, name.find('\0')), {shape, {}, complex == 1, true}, kKinds[type % 10]};

    const Element element = kElements[type / 10];
    const double numbers = (1 + complex) * variable.entries();
    stream.expect(numbers * static_cast<double>(element.bytes));
    const auto count = static_cast<std::size_t>(numbers);
    position += kWordBytes + name.size();
    variable.read = [=] {
      ArrayBytes bytes = room_for_doubles(variable);
      MatStream(file, position, big_endian)
          .take_numbers(element, count, reinterpret_cast<double*>(bytes.real));
      return bytes;
    };
    if (variable.kind == MatKind::sparse) {
      variable = as_sparse(file, variable, MatStream(file, position, big_endian), element);
    }
    position += count * element.bytes;
    variables.push_back(std::move(variable));
  }
  return variables;
}

}  // namespace qpcp
