#pragma once

#include <cstddef>

namespace qpcp {

/// How a file stores a real number, or each part of a complex one.
struct Element {
  enum class Kind { boolean, signed_integer, unsigned_integer, floating };

  Kind kind = Kind::floating;
  std::size_t bytes = sizeof(double);  ///< 1, 2, 4 or 8; not 1 for `floating`.
  bool swapped = false;                ///< The byte order is not this machine's.
};

/// Converts `count` elements, `from_step` bytes apart, to doubles that lie `to_step` doubles apart.
void decode_elements(Element element, std::size_t count, const char* from, std::size_t from_step,
                     double* to, std::size_t to_step);

/// `value` rounded as a floating element would store it. Other kinds leave it alone.
double as_stored(Element element, double value);

}  // namespace qpcp
