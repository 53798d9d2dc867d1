#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "qpcp/solver/limits.hpp"

// How enumerations are spelled in configs, on the command line and in Python. An enumeration of
// another folder joins in with an overload of `spellings` in its own namespace.

namespace qpcp {

/// Of two names for one value, the first is written and both are read.
template <typename Enum>
using Spellings = std::vector<std::pair<Enum, std::string>>;

// clang-format off
inline Spellings<Field> spellings(Field /*type*/) {
  return {{Field::real, "real"}, {Field::complex, "complex"}, {Field::quaternion, "quaternion"}};
}
inline Spellings<UpdateOrder> spellings(UpdateOrder /*type*/) {
  return {{UpdateOrder::sparse_first, "sparse_first"},
          {UpdateOrder::low_rank_first, "low_rank_first"}};
}
inline Spellings<Profile> spellings(Profile /*type*/) {
  return {{Profile::exact, "exact"}, {Profile::fast, "fast"}, {Profile::optimal, "optimal"}};
}
inline Spellings<Precision> spellings(Precision /*type*/) {
  return {{Precision::full, "double"}, {Precision::mixed, "mixed"}, {Precision::single, "single"},
          {Precision::full, "full"}};
}
inline Spellings<Decomposition> spellings(Decomposition /*type*/) {
  return {{Decomposition::automatic, "automatic"}, {Decomposition::gram, "gram"},
          {Decomposition::svd, "svd"}};
}
// clang-format on

template <typename Enum>
concept Spelled = std::is_enum_v<Enum> && requires(Enum value) {
  spellings(value);
};

template <Spelled Enum>
std::vector<std::string> names_of() {
  std::vector<std::string> names;
  for (auto& [value, name] : spellings(Enum{})) {
    names.push_back(std::move(name));
  }
  return names;
}

template <Spelled Enum>
std::string name_of(Enum value) {
  for (const auto& [known, name] : spellings(value)) {
    if (known == value) {
      return name;
    }
  }
  throw std::logic_error("a value has no spelling");
}

/// Throws std::invalid_argument if no value has this name.
template <Spelled Enum>
Enum named(std::string_view wanted) {
  for (const auto& [value, name] : spellings(Enum{})) {
    if (name == wanted) {
      return value;
    }
  }
  throw std::invalid_argument('"' + std::string(wanted) + "\" is not a name that this qpcp knows");
}

}  // namespace qpcp
