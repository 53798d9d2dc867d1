#include "qpcp/io/element.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

namespace qpcp {
namespace {

/// IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction.
struct Half {
  static constexpr int kFractionBits = 10;
  static constexpr int kLeastExponent = -14;

  std::uint16_t bits;

  explicit operator double() const {
    const unsigned magnitude = bits & 0x7FFFU;
    // A float with these bits at its own exponent and fraction is smaller by 2^(127 − 15).
    double value = std::bit_cast<float>(magnitude << 13) * 0x1p112;
    if (constexpr unsigned kInfinity = 0x7C00; magnitude >= kInfinity) {
      value = magnitude == kInfinity ? std::numeric_limits<double>::infinity() : std::nan("");
    }
    return bits == magnitude ? value : -value;
  }
};

template <typename Stored>
void decode_as(bool swapped, std::size_t count, const char* from, std::size_t from_step, double* to,
               std::size_t to_step) {
  for (std::size_t i = 0; i < count; ++i) {
    std::array<char, sizeof(Stored)> raw{};
    std::memcpy(raw.data(), from + i * from_step, raw.size());
    if (swapped) {
      std::reverse(raw.begin(), raw.end());
    }
    to[i * to_step] = static_cast<double>(std::bit_cast<Stored>(raw));
  }
}

template <typename... Stored>
constexpr std::array kDecodersBySize{decode_as<Stored>...};

}  // namespace

void decode_elements(Element element, std::size_t count, const char* from, std::size_t from_step,
                     double* to, std::size_t to_step) {
  auto decoders = kDecodersBySize<std::uint8_t, std::uint16_t, std::uint32_t, std::uint64_t>;
  if (element.kind == Element::Kind::signed_integer) {
    decoders = kDecodersBySize<std::int8_t, std::int16_t, std::int32_t, std::int64_t>;
  } else if (element.kind == Element::Kind::floating) {
    decoders = {nullptr, decode_as<Half>, decode_as<float>, decode_as<double>};
  }
  decoders.at(std::countr_zero(element.bytes))(element.swapped, count, from, from_step, to,
                                               to_step);
}

double as_stored(Element element, double value) {
  if (element.kind != Element::Kind::floating || element.bytes == sizeof(double) ||
      !std::isnormal(value)) {
    return value;
  }
  if (element.bytes == sizeof(float)) {
    return static_cast<float>(value);
  }
  const int last_place = std::max(std::ilogb(value), Half::kLeastExponent) - Half::kFractionBits;
  return std::ldexp(std::nearbyint(std::ldexp(value, -last_place)), last_place);
}

}  // namespace qpcp
