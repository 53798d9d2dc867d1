// A file of versions 5 to 7 is a header and then elements, each a tag and its bytes. A variable is
// an element, perhaps compressed, that holds the elements flags, shape, name, real and imaginary
// part. MathWorks' "MAT-File Format" has the numbers, which matio.h names.

#include <fmt/format.h>
#include <matio.h>
#include <map>

#include "datasets/matrices/array_file.hpp"
#include "datasets/matrices/mat_stream.hpp"
#include "qpcp/io/files.hpp"

namespace qpcp {
namespace {

constexpr std::size_t kMat5Alignment = 8;

struct Mat5Tag {
  std::uint32_t type = 0;
  std::size_t bytes = 0;
  std::size_t padding = 0;
};

/// MATLAB stores numbers in the smallest type that holds them, whatever their class.
std::optional<Element> mat5_element(std::uint32_t type) {
  using enum Element::Kind;
  static const std::map<std::uint32_t, Element> elements{
      {MAT_T_DOUBLE, {floating, 8}},      {MAT_T_SINGLE, {floating, 4}},
      {MAT_T_INT8, {signed_integer, 1}},  {MAT_T_UINT8, {unsigned_integer, 1}},
      {MAT_T_INT16, {signed_integer, 2}}, {MAT_T_UINT16, {unsigned_integer, 2}},
      {MAT_T_INT32, {signed_integer, 4}}, {MAT_T_UINT32, {unsigned_integer, 4}},
      {MAT_T_INT64, {signed_integer, 8}}, {MAT_T_UINT64, {unsigned_integer, 8}}};
  const auto found = elements.find(type);
  return found == elements.end() ? std::nullopt : std::optional(found->second);
}

class Mat5Reader {
 public:
  /// Starts at the variable's own tag, and reads as far as its name.
  Mat5Reader(const fs::path& file, std::size_t position, bool big_endian)
      : file_(file), stream_(file, position, big_endian) {
    Mat5Tag tag = next_tag();
    end = position + kMat5Alignment + tag.bytes;
    stream_.enter(tag.bytes, tag.type == MAT_T_COMPRESSED);
    if (tag.type == MAT_T_COMPRESSED) {
      tag = next_tag();
    }
    stream_.require(tag.type == MAT_T_MATRIX);
    const std::uint32_t flags = stream_.word_at(next_element(), 0);
    const std::uint32_t type = flags & 0xFF;
    variable.header = {
        {},
        {Element::Kind::floating, type == MAT_C_SINGLE ? sizeof(float) : sizeof(double)},
        (flags & MAT_F_COMPLEX) != 0,
        true};
    if (type >= MAT_C_SPARSE && type <= MAT_C_UINT64) {
      variable.kind = type == MAT_C_SPARSE ? MatKind::sparse : MatKind::full;
    }
    const std::string shape = type == MAT_C_OPAQUE ? "" : next_element();
    for (std::size_t at = 0; at < shape.size(); at += 4) {
      variable.header.shape.push_back(stream_.word_at(shape, at));
    }
    const std::string name = next_element();
    variable.name = name.substr(0, name.find('\0'));
  }

  /// Reads the tag of the real or the imaginary part, and returns how its numbers are stored.
  Element start_part() {
    stream_.take(padding_);  // Only now, since that after the last part is often left out.
    const Mat5Tag tag = next_tag();
    const std::optional<Element> element = mat5_element(tag.type);
    stream_.require(element.has_value());
    const std::size_t stored = tag.bytes / element->bytes;
    if (static_cast<double>(stored) != variable.entries()) {
      throw DamagedMat(file_, fmt::format("{} has {:.0f} entries, but stores {}",
                                          variable.describe(), variable.entries(), stored));
    }
    stream_.expect(static_cast<double>(tag.bytes));
    padding_ = tag.padding + tag.bytes % element->bytes;
    return *element;
  }

  ArrayBytes read() {
    ArrayBytes bytes = room_for_doubles(variable);
    for (char* part : {bytes.real, bytes.imaginary}) {
      if (part != nullptr) {
        stream_.take_numbers(start_part(), static_cast<std::size_t>(variable.entries()),
                             reinterpret_cast<double*>(part));
      }
    }
    stream_.finish();
    return bytes;
  }

  MatVariable variable;
  std::size_t end = 0;  ///< Where the next variable starts in the file.

 private:
  Mat5Tag next_tag() {
    const std::uint32_t first = stream_.take_word();
    if (const std::size_t bytes = first >> 16; bytes != 0) {  // Up to four bytes share the tag.
      stream_.require(bytes <= 4);
      return {first & 0xFFFF, bytes, 4 - bytes};
    }
    const std::size_t bytes = stream_.take_word();
    return {first, bytes, (kMat5Alignment - bytes % kMat5Alignment) % kMat5Alignment};
  }

  /// The bytes of a short element.
  std::string next_element() {
    const Mat5Tag tag = next_tag();
    return stream_.take(tag.bytes + tag.padding).substr(0, tag.bytes);
  }

  fs::path file_;
  MatStream stream_;
  std::size_t padding_ = 0;
};

}  // namespace

std::vector<MatVariable> list_mat5(const fs::path& file, bool big_endian) {
  std::vector<MatVariable> variables;
  const std::size_t size = fs::file_size(file);
  // What is too short for a tag can only be padding.
  for (std::size_t position = kFirstBytes; position + kMat5Alignment <= size;) {
    const auto open = [=] { return Mat5Reader(file, position, big_endian); };
    Mat5Reader reader = open();
    reader.variable.check = [=] { open().start_part(); };
    reader.variable.read = [=] { return open().read(); };
    if (!reader.variable.name.empty()) {  // The contents of MATLAB's own objects have no name.
      variables.push_back(std::move(reader.variable));
    }
    position = reader.end;
  }
  return variables;
}

}  // namespace qpcp
