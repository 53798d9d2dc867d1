#include "qpcp/io/npy.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <array>
#include <bit>
#include <fstream>
#include <map>

#include "base/io/bytes.hpp"
#include "qpcp/io/descriptor.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/json.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

constexpr std::string_view kNpyMagic = "\x93NUMPY";
constexpr std::size_t kMaxHeaderBytes = 1 << 16;
constexpr bool kHostIsBigEndian = std::endian::native == std::endian::big;

std::size_t bytes_per_value(const NpyHeader& header) {
  return header.single ? sizeof(float) : sizeof(double);
}

/// As a double, so that a hostile shape cannot overflow.
double value_count(const NpyHeader& header) {
  double count = header.complex ? 2 : 1;
  for (const std::size_t extent : header.shape) {
    count *= static_cast<double>(extent);
  }
  return count;
}

/// The header is a Python literal that differs from JSON only in its spelling. Python 2 wrote
/// an L after each extent.
Json parse_python_literal(std::string_view literal) {
  std::string text = replace_characters(literal, {{'\'', "\""},
                                                  {'(', "["},
                                                  {')', "]"},
                                                  {' ', ""},
                                                  {'\n', ""},
                                                  {'T', "t"},
                                                  {'F', "f"},
                                                  {'L', ""}});
  for (const std::string_view trailing_comma : {",]", ",}"}) {
    if (const std::size_t at = text.rfind(trailing_comma); at != std::string::npos) {
      text.erase(at, 1);
    }
  }
  return Json::parse(text);
}

/// Calls `visit(position in the file, position in Fortran order)` for each value.
template <typename Visit>
void for_each_position(const NpyHeader& header, const Visit& visit) {
  const std::size_t width = header.complex ? 2 : 1;
  const std::size_t elements = static_cast<std::size_t>(value_count(header)) / width;
  for (std::size_t stored = 0; stored < elements; ++stored) {
    std::size_t position = stored;
    if (!header.fortran_order) {  // Reverse the digits of the mixed-radix index.
      position = 0;
      std::size_t rest = stored;
      for (std::size_t axis = header.shape.size(); axis-- > 0;) {
        position = position * header.shape[axis] + rest % header.shape[axis];
        rest /= header.shape[axis];
      }
    }
    for (std::size_t part = 0; part < width; ++part) {
      visit(stored * width + part, position * width + part);
    }
  }
}

/// Sets what a code such as "<f8" says. Returns false for a type that is not read.
bool set_type(NpyHeader& header, std::string_view code) {
  using enum Element::Kind;
  static const std::map<std::string_view, Element> types{
      {"b1", {boolean, 1}},          {"i1", {signed_integer, 1}},   {"i2", {signed_integer, 2}},
      {"i4", {signed_integer, 4}},   {"i8", {signed_integer, 8}},   {"u1", {unsigned_integer, 1}},
      {"u2", {unsigned_integer, 2}}, {"u4", {unsigned_integer, 4}}, {"u8", {unsigned_integer, 8}},
      {"f2", {floating, 2}},         {"f4", {floating, 4}},         {"f8", {floating, 8}},
      {"c8", {floating, 4}},         {"c16", {floating, 8}}};
  const auto found = code.empty() ? types.end() : types.find(code.substr(1));
  if (found == types.end()) {
    return false;
  }
  const Element element = found->second;
  header.big_endian = code[0] == '>';
  header.complex = code[1] == 'c';
  header.single = element.kind == floating && element.bytes < sizeof(double);
  if (element.kind != floating || element.bytes < sizeof(float)) {
    header.converted_from = element;
  }
  return true;
}

template <typename Real>
void append_value(std::string& bytes, double value) {
  const auto raw = std::bit_cast<std::array<char, sizeof(Real)>>(static_cast<Real>(value));
  bytes.append(raw.data(), raw.size());
}

}  // namespace

Element NpyHeader::element() const {
  Element stored = converted_from.value_or(Element{.bytes = bytes_per_value(*this)});
  stored.swapped = big_endian != kHostIsBigEndian;
  return stored;
}

NpyHeader read_npy_header(const fs::path& file) {
  require_regular_file(file);
  std::ifstream input(file, std::ios::binary);
  if (!input) {
    throw InputError(file, last_system_error());
  }
  std::string start(kMaxHeaderBytes, '\0');
  input.read(start.data(), static_cast<std::streamsize>(start.size()));
  if (!start.starts_with(kNpyMagic)) {
    throw InputError(file, "is not a .npy file; write one with numpy.save");
  }
  const std::size_t length_at = kNpyMagic.size() + 2;
  const std::size_t text_at = length_at + (start[kNpyMagic.size()] == 1 ? 2 : 4);
  const std::size_t length =
      unsigned_of(start.substr(length_at, text_at - length_at), /*big_endian=*/false);

  NpyHeader header;
  std::string type;
  try {
    const Json fields = parse_python_literal(std::string_view(start).substr(text_at, length));
    type = fields.at("descr");
    header.fortran_order = fields.at("fortran_order");
    for (const Json& extent : fields.at("shape").get_ref<const Json::array_t&>()) {
      header.shape.push_back(extent.get_ref<const Json::number_unsigned_t&>());
    }
  } catch (const Json::exception&) {
    throw InputError(file, "has a damaged header, or holds records instead of numbers");
  }
  if (!set_type(header, type)) {
    throw InputError(file, fmt::format("has elements of type '{}', but must have numbers of at "
                                       "most double precision; convert it with astype(float)",
                                       printable(type)));
  }
  header.data_offset = text_at + length;

  const double needed = static_cast<double>(header.data_offset) +
                        value_count(header) * static_cast<double>(header.element().bytes);
  if (const auto size = fs::file_size(file); static_cast<double>(size) < needed) {
    throw InputError(file, fmt::format("is truncated: shape ({}) needs {:.0f} bytes, but it has {}",
                                       fmt::join(header.shape, ", "), needed, size));
  }
  return header;
}

std::vector<double> read_npy_values(const fs::path& file, const NpyHeader& header) {
  std::vector<double> values(static_cast<std::size_t>(value_count(header)));
  const Element element = header.element();
  const std::size_t width = element.bytes;
  std::string bytes(values.size() * width, '\0');
  std::ifstream input(file, std::ios::binary);
  input.seekg(static_cast<std::streamoff>(header.data_offset));
  if (!input.read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) {
    throw InputError(file, "could not be read to its end");
  }
  for_each_position(header, [&](std::size_t stored, std::size_t position) {
    decode_elements(element, 1, &bytes[stored * width], 0, &values[position], 0);
  });
  return values;
}

std::string npy_preamble(const NpyHeader& like) {
  constexpr std::size_t kAlignment = 64;
  constexpr std::size_t kPreamble = kNpyMagic.size() + 4;
  std::string text = fmt::format(
      "{{'descr': '{}{}{}', 'fortran_order': {}, 'shape': ({},), }}", kHostIsBigEndian ? '>' : '<',
      like.complex ? 'c' : 'f', bytes_per_value(like) * (like.complex ? 2 : 1),
      like.fortran_order ? "True" : "False", fmt::join(like.shape, ", "));
  text.append(kAlignment - 1 - (kPreamble + text.size()) % kAlignment, ' ');
  text += '\n';

  std::string bytes(kNpyMagic);
  bytes += {1, 0, static_cast<char>(text.size() % 256), static_cast<char>(text.size() / 256)};
  return bytes + text;
}

void write_npy(const fs::path& file, const NpyHeader& like, const std::vector<double>& values) {
  std::string bytes = npy_preamble(like);
  const auto append = like.single ? append_value<float> : append_value<double>;
  for_each_position(
      like, [&](std::size_t /*stored*/, std::size_t position) { append(bytes, values[position]); });
  write_atomically(file, bytes);
}

}  // namespace qpcp
