#pragma once

#include <nanobind/nanobind.h>
#include <algorithm>

#include "qpcp/solver/spellings.hpp"

// The extension module qpcp._core. It only carries arrays across: the package's Python files check
// and convert the arguments, and _core.pyi lists what is defined here.

namespace qpcp::python {

namespace nb = nanobind;

/// Python's names have '_' for '-'.
template <Spelled Enum>
nb::enum_<Enum> bind_enum(nb::module_& module, const char* name) {
  nb::enum_<Enum> bound(module, name);
  for (auto [value, spelling] : spellings(Enum{})) {
    std::ranges::replace(spelling, '-', '_');
    bound.value(spelling.c_str(), value);
  }
  return bound;
}

void bind_solver(nb::module_& module);
void bind_separation(nb::module_& module);
void bind_scoring(nb::module_& module);
void bind_runner(nb::module_& module);
void bind_stft(nb::module_& module);

}  // namespace qpcp::python
