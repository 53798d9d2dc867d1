#pragma once

#include <string_view>

#include "base/io/spawn.hpp"

namespace qpcp::internal {

/// A process, guard.sh, that ends one program and its descendants. It listens on a pipe, which the
/// system closes however this process dies.
class Guard {
 public:
  Guard();
  Guard(const Guard&) = delete;
  Guard& operator=(const Guard&) = delete;
  /// Ends what is left of the program, and waits for that.
  ~Guard();

  /// Starts the program, in a process group of its own.
  pid_t start(std::vector<std::string> arguments, ChildOptions options);

  /// Has the guard send TERM, and KILL three seconds later. Does not wait.
  void end_program() const;

  /// Whether the guard has done that, and gone.
  bool finished();

 private:
  Pipe lifeline_ = make_pipe();  // Both ends stay open, so that writing never raises SIGPIPE.
  std::string mark_;
  pid_t process_ = 0;
};

/// Sends a line, such as "KILL\n", to every guard. Safe in a signal handler.
void tell_guards(std::string_view line);

/// While one exists, a child's status is kept even if SIGCHLD was ignored, and Ctrl-Z also suspends
/// the guarded programs. Handlers of the caller's own are left alone.
class SignalsForChildren {
 public:
  SignalsForChildren();
  SignalsForChildren(const SignalsForChildren&) = delete;
  SignalsForChildren& operator=(const SignalsForChildren&) = delete;
  ~SignalsForChildren();
};

/// A steady clock that stands still during such a suspension.
double awake_seconds();

}  // namespace qpcp::internal
