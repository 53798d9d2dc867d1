#pragma once

#include <string>
#include <vector>

namespace qpcp {

struct ProgramOutput {
  bool succeeded = false;
  std::string out;
  std::string errors;
};

/// Runs a program from PATH, without a shell, and collects what it prints.
/// Throws std::system_error if it cannot be started.
ProgramOutput run_program(std::vector<std::string> arguments);

}  // namespace qpcp
