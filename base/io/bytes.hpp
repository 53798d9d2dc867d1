#pragma once

#include <cstddef>
#include <string_view>

namespace qpcp {

/// The unsigned integer that these bytes of a file stand for; 0 if there are none.
inline std::size_t unsigned_of(std::string_view bytes, bool big_endian) {
  std::size_t number = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    number = number << 8 | static_cast<unsigned char>(bytes[big_endian ? i : bytes.size() - 1 - i]);
  }
  return number;
}

}  // namespace qpcp
