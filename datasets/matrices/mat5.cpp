// A file of versions 5 to 7 is a header and then elements, each a tag and its bytes. A variable is
// an element, perhaps compressed, that holds the elements flags, shape, name, real and imaginary
// part. A sparse matrix has its rows and its columns' starts before those parts. A struct has its
// fields' names in their place, and then a variable for each. MathWorks' "MAT-File Format" has the
// numbers, which matio.h names.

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

/// Where a variable is.
struct Mat5Place {
  fs::path file;
  std::size_t position;  ///< Of its tag in the file, or of that of the struct that it is in.
  bool big_endian;
  std::size_t within = 0;  ///< For a field, how far past that its own tag is, once inflated.
};

class Mat5Reader {
 public:
  /// Reads as far as the variable's name.
  explicit Mat5Reader(const Mat5Place& place)
      : place_(place), stream_(place.file, place.position, place.big_endian) {
    Mat5Tag tag = next_tag();
    end = place.position + kMat5Alignment + tag.bytes;
    stream_.enter(tag.bytes, tag.type == MAT_T_COMPRESSED);
    if (place.within > 0) {
      stream_.skip_to(place.within);
    }
    if (place.within > 0 || tag.type == MAT_T_COMPRESSED) {
      tag = next_tag();
    }
    stream_.require(tag.type == MAT_T_MATRIX);
    variable = read_header(place);
  }

  /// After its tag.
  MatVariable read_header(const Mat5Place& place) {
    MatVariable found;
    const std::uint32_t flags = stream_.word_at(next_element(), 0);
    const std::uint32_t type = flags & 0xFF;
    found.header = {
        {},
        {Element::Kind::floating, type == MAT_C_SINGLE ? sizeof(float) : sizeof(double)},
        (flags & MAT_F_COMPLEX) != 0,
        true};
    if (type >= MAT_C_SPARSE && type <= MAT_C_UINT64) {
      found.kind = type == MAT_C_SPARSE ? MatKind::sparse : MatKind::full;
    }
    const std::string shape = type == MAT_C_OPAQUE ? "" : next_element();
    for (std::size_t at = 0; at < shape.size(); at += 4) {
      found.header.shape.push_back(stream_.word_at(shape, at));
    }
    const std::string name = next_element();
    found.name = name.substr(0, name.find('\0'));
    if (found.kind == MatKind::full) {
      found.check = [=] { Mat5Reader(place).start_part(); };
      found.read = [=] { return Mat5Reader(place).read(); };
    } else if (found.kind == MatKind::sparse) {
      stream_.require(found.header.shape.size() == 2);
      found.read = [=] { return Mat5Reader(place).read_sparse(); };
    } else if (type == MAT_C_STRUCT && found.entries() == 1) {
      found.kind = MatKind::structure;
      found.fields = [=] { return Mat5Reader(place).fields(); };
    }
    return found;
  }

  std::vector<MatVariable> fields() {
    const std::size_t width = stream_.word_at(next_element(), 0);
    const std::string names = next_element();
    std::vector<MatVariable> found;
    for (std::size_t at = 0; width > 0 && at < names.size(); at += width) {
      Mat5Place place = place_;
      place.within = stream_.taken();
      const Mat5Tag tag = next_tag();
      stream_.require(tag.type == MAT_T_MATRIX);
      const std::size_t next = stream_.taken() + tag.bytes;
      found.push_back(tag.bytes == 0 ? MatVariable{} : read_header(place));
      const std::string name = names.substr(at, width);
      found.back().name = name.substr(0, name.find('\0'));
      if (at + width < names.size()) {
        stream_.skip_to(next);
      }
    }
    return found;
  }

  ArrayBytes read_sparse() {
    SparseEntries entries{.rows = next_numbers(), .cols = {}, .real = {}, .imaginary = {}};
    entries.cols = columns_from_starts(place_.file, variable, next_numbers(), entries.rows.size());
    entries.real = next_numbers(entries.cols.size());
    if (variable.header.complex) {
      entries.imaginary = next_numbers();
    }
    stream_.finish();
    return as_full(place_.file, variable, entries);
  }

  /// Reads the tag of the real or the imaginary part, and returns how its numbers are stored.
  Element start_part() {
    stream_.take(padding_);  // Only now, since that after the last part is often left out.
    const Mat5Tag tag = next_tag();
    const std::optional<Element> element = mat5_element(tag.type);
    stream_.require(element.has_value());
    const std::size_t stored = tag.bytes / element->bytes;
    if (static_cast<double>(stored) != variable.entries()) {
      throw DamagedMat(place_.file, fmt::format("{} has {:.0f} entries, but stores {}",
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

  /// MATLAB says that a logical matrix's `expected` bytes are doubles.
  std::vector<double> next_numbers(std::size_t expected = 0) {
    stream_.take(padding_);
    const Mat5Tag tag = next_tag();
    const std::optional<Element> element = mat5_element(
        tag.bytes < 8 * expected && tag.type == MAT_T_DOUBLE ? std::uint32_t{MAT_T_UINT8}
                                                             : tag.type);
    stream_.require(element.has_value());
    padding_ = tag.padding + tag.bytes % element->bytes;
    return stream_.take_numbers(*element, tag.bytes / element->bytes);
  }

  Mat5Place place_;
  MatStream stream_;
  std::size_t padding_ = 0;
};

}  // namespace

std::vector<MatVariable> list_mat5(const fs::path& file, bool big_endian) {
  std::vector<MatVariable> variables;
  const std::size_t size = fs::file_size(file);
  // What is too short for a tag can only be padding.
  for (std::size_t position = kFirstBytes; position + kMat5Alignment <= size;) {
    Mat5Reader reader({file, position, big_endian});
    if (!reader.variable.name.empty()) {  // The contents of MATLAB's own objects have no name.
      variables.push_back(std::move(reader.variable));
    }
    position = reader.end;
  }
  return variables;
}

}  // namespace qpcp
