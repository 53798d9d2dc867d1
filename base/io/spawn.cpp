#include "base/io/spawn.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <array>
#include <csignal>
#include <mutex>

extern char** environ;  // NOLINT(readability-redundant-declaration): only glibc declares it.

namespace qpcp::internal {
namespace {

/// Keeps a child from starting between a pipe's making and its marking as close-on-exec.
std::mutex inheritance;

/// A copy that no child inherits, and that is none of the three standard streams.
Descriptor private_copy(const Descriptor& end) {
  Descriptor copy(::fcntl(end.number(), F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
  if (!copy) {
    throw std::system_error(errno, std::generic_category(), "fcntl");
  }
  return copy;
}

std::vector<char*> null_terminated(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) {
    pointers.push_back(word.data());
  }
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> environment_with(const std::string& variable) {
  std::vector<std::string> variables;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    variables.emplace_back(*entry);
  }
  if (!variable.empty()) {
    variables.push_back(variable);
  }
  return variables;
}

}  // namespace

Pipe make_pipe() {
  const std::lock_guard lock(inheritance);
  std::array<int, 2> ends{};
  if (::pipe(ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "pipe");
  }
  const Pipe inheritable{Descriptor(ends[0]), Descriptor(ends[1])};
  return {private_copy(inheritable.reading), private_copy(inheritable.writing)};
}

pid_t spawn_child(std::vector<std::string> arguments, const ChildOptions& options) {
  std::vector<std::string> variables = environment_with(options.variable);
  const std::vector<char*> argv = null_terminated(arguments);
  const std::vector<char*> envp = null_terminated(variables);
  const std::lock_guard lock(inheritance);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const auto& [source, stream] : {std::pair{options.input, STDIN_FILENO},
                                       {options.out, STDOUT_FILENO},
                                       {options.errors, STDERR_FILENO}}) {
    if (source < 0) {
      posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    } else {
      posix_spawn_file_actions_adddup2(&actions, source, stream);
    }
  }

  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t signals;
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  if (options.detached) {
    posix_spawnattr_setflags(
        &attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
  }

  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &actions, &attributes, argv.data(), envp.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw std::system_error(error, std::generic_category(), arguments[0]);
  }
  return child;
}

std::optional<int> status_if_ended(pid_t child, rusage* usage) {
  int status = 0;
  const pid_t reaped = ::wait4(child, &status, WNOHANG, usage);
  if (reaped == 0) {
    return std::nullopt;
  }
  return reaped == child ? status : kStatusLost;
}

double cpu_seconds(const rusage& usage) {
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         1e-6 * static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

}  // namespace qpcp::internal
