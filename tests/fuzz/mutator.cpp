// Changing bytes at random would mostly break JSON's syntax and Ogg's checksums, and so never get
// past them. Most changes to JSON here are to one whole value, and Ogg's checksums are mended.

#include <ogg/ogg.h>
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <random>
#include <span>

#include "qpcp/io/json.hpp"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

namespace qpcp::fuzz {
namespace {

void list_values(Json& value, std::vector<Json*>& values) {
  values.push_back(&value);
  if (value.is_structured()) {
    for (Json& inner : value) {
      list_values(inner, values);
    }
  }
}

/// Drops a part of a value, or replaces it by an odd one or by another of the document's.
void change_a_value(Json& document, std::minstd_rand& random) {
  static const Json odd = parse_json(R"([null, true, 0, -1, 1, 0.5, 1e-320, 1e308, -1e308,
      2147483648, 18446744073709551615, "", "{}", "\u0000", "é\n<", [], [[]], [null], {}])");
  std::vector<Json*> values;
  list_values(document, values);
  Json& value = *values[random() % values.size()];
  const auto way = random() % 3;
  if (way == 0 && value.is_structured() && !value.empty()) {
    value.erase(std::next(value.begin(), static_cast<std::ptrdiff_t>(random() % value.size())));
  } else {
    value = way == 1 ? *values[random() % values.size()] : odd[random() % odd.size()];
  }
}

void mend_ogg_checksums(std::span<std::uint8_t> bytes) {
  constexpr long kFixedHeader = 27;  // Its last byte counts the segments, whose lengths follow.
  while (std::ssize(bytes) >= kFixedHeader && std::equal(bytes.data(), &bytes[4], "OggS")) {
    const long header = kFixedHeader + bytes[kFixedHeader - 1];
    if (header > std::ssize(bytes)) {
      return;
    }
    const long body = std::accumulate(bytes.begin() + kFixedHeader, bytes.begin() + header, 0L);
    if (header + body > std::ssize(bytes)) {
      return;
    }
    ogg_page page{bytes.data(), header, bytes.data() + header, body};
    ogg_page_checksum_set(&page);
    bytes = bytes.subspan(header + body);
  }
}

}  // namespace
}  // namespace qpcp::fuzz

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t room, unsigned seed) {
  std::minstd_rand random(seed);
  if (size > 0 && data[0] == '{' && random() % 4 != 0) {
    auto document = qpcp::Json::parse(data, data + size, nullptr, /*allow_exceptions=*/false);
    if (!document.is_discarded()) {
      qpcp::fuzz::change_a_value(document, random);
      return document.dump().copy(reinterpret_cast<char*>(data), room);
    }
  }
  size = LLVMFuzzerMutate(data, size, room);
  qpcp::fuzz::mend_ogg_checksums({data, size});
  return size;
}
