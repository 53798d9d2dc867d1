// A file of version 4 is a run of variables. Each is five words (type, rows, columns, whether it is
// complex, and the length of the name), the name, the real parts and any imaginary ones.

#include <array>

#include "datasets/matrices/mat_stream.hpp"
#include "qpcp/io/files.hpp"

namespace qpcp {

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
    position += count * element.bytes;
    if (variable.kind == MatKind::sparse) {
      variable.header.shape.clear();  // It is that of the list of entries.
    }
    variables.push_back(std::move(variable));
  }
  return variables;
}

}  // namespace qpcp
