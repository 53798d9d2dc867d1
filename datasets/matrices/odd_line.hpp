#pragma once

#include <cstddef>
#include <functional>

namespace qpcp {

/// How the first of some lines, which are a table's rows or its columns, compares with the others.
struct FirstLine {
  /// `at(line, place)` is NaN where there is no number.
  FirstLine(std::size_t lines, std::size_t length,
            const std::function<double(std::size_t, std::size_t)>& at);

  /// Whether it might be labels, such as wavelengths, times or ids, and is unlike the rest.
  [[nodiscard]] bool is_odd() const {
    return counts || (ordered && alone_in_order) || (outside && (ordered || like_ids));
  }

  bool counts = false;          ///< It goes up in ones.
  bool ordered = false;         ///< It only rises, or only falls.
  bool like_ids = false;        ///< Whole numbers, no two the same.
  bool alone_in_order = false;  ///< Most others are not ordered, and it is too long for chance.
  bool outside = false;         ///< At nearly every place, it is outside the others' range.
};

}  // namespace qpcp
