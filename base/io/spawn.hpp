#pragma once

#include <sys/resource.h>
#include <sys/types.h>
#include <optional>
#include <string>
#include <vector>

#include "qpcp/io/descriptor.hpp"

// Starting and reaping child processes. Failures of the system throw std::system_error.

namespace qpcp::internal {

/// A child inherits an end only if `ChildOptions` names it.
struct Pipe {
  Descriptor reading;
  Descriptor writing;
};

Pipe make_pipe();

struct ChildOptions {
  int input = -1;  ///< This and the next two are descriptors, or −1 for /dev/null.
  int out = -1;
  int errors = -1;
  /// In a process group of its own, with no signal blocked or ignored, whatever this process does.
  bool detached = false;
  std::string variable{};  ///< NAME=VALUE, to add to the environment.
};

/// Starts a program from PATH.
pid_t spawn_child(std::vector<std::string> arguments, const ChildOptions& options);

/// The status of a child that something else in this process has reaped.
inline constexpr int kStatusLost = -1;

/// Reaps a child that has ended, and gives `waitpid`'s status and what it used. Does not wait.
std::optional<int> status_if_ended(pid_t child, rusage* usage = nullptr);

/// In user mode and in the kernel.
double cpu_seconds(const rusage& usage);

}  // namespace qpcp::internal
