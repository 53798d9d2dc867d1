#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "qpcp/io/element.hpp"

namespace qpcp {

/// An array of any number of axes, as a file describes it.
struct ArrayHeader {
  std::vector<std::size_t> shape;
  Element element{};
  bool complex = false;
  bool fortran_order = false;  ///< The first axis runs fastest in storage, and not the last.

  /// Whether float32 holds results as well as the file holds its input.
  [[nodiscard]] bool single() const {
    return element.kind == Element::Kind::floating && element.bytes < sizeof(double);
  }
};

/// An array's elements in memory, in the file's type and order.
struct ArrayBytes {
  std::shared_ptr<void> owner;
  char* real = nullptr;
  char* imaginary = nullptr;         ///< Null for a real array.
  std::size_t step = 0;              ///< The bytes from one element to the next.
  std::optional<Element> element{};  ///< Their type, if reading has changed it.
};

}  // namespace qpcp
