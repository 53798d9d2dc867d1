#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace qpcp {

struct ProgramOutput {
  bool succeeded = false;
  std::string out;
  std::string errors;
  std::string ending{};    ///< "exited with 3", "was killed by signal 9".
  double seconds = 0;      ///< From its start to its end, less any suspension by Ctrl-Z.
  double cpu_seconds = 0;  ///< With those of the descendants that it waited for.
  /// The resident bytes of the largest of those processes. A child starts with its parent's peak,
  /// so for a small program this is that of the caller.
  double peak_memory = 0;
};

/// The executable file that this name stands for, on the PATH unless it has a slash.
std::optional<std::filesystem::path> find_program(const std::string& name);

/// Runs a program from PATH, without a shell, and collects what it prints.
/// Throws std::system_error if it cannot be started.
ProgramOutput run_program(std::vector<std::string> arguments);

/// Likewise, but asks `proceed` at least a hundred times a second, and stops the program once that
/// is false: by TERM, and three seconds later by KILL. The same happens if this process dies, and
/// to whatever the program has started and leaves behind.
ProgramOutput run_program(std::vector<std::string> arguments, const std::function<bool()>& proceed);

/// Likewise, and stops it after `timeout` seconds.
ProgramOutput run_program(std::vector<std::string> arguments, const std::function<bool()>& proceed,
                          double timeout);

/// Kills the programs of the last two, without TERM. Safe in a signal handler.
void kill_running_programs();

}  // namespace qpcp
