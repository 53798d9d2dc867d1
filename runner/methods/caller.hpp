#pragma once

#include <fmt/format.h>
#include <algorithm>
#include <string>

namespace qpcp {

/// Where a user gave options. Rules and messages are the same for all, but for their spelling.
enum class Caller { command, python, config };

/// `--max-iterations`, `max_iterations` or `solver.max_iterations`.
inline std::string spelled(Caller caller, std::string option) {
  if (caller == Caller::command) {
    std::ranges::replace(option, '_', '-');
    return "--" + option;
  }
  if (caller == Caller::python) {
    return option == "lambda" ? "lam" : option;
  }
  return "solver." + option;
}

/// `--noise auto`, or `noise="auto"`.
inline std::string spelled(Caller caller, const std::string& option, const std::string& word) {
  return caller == Caller::command ? fmt::format("{} {}", spelled(caller, option), word)
                                   : fmt::format("{}=\"{}\"", spelled(caller, option), word);
}

}  // namespace qpcp
