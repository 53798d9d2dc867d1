#include "qpcp/io/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "qpcp/io/descriptor.hpp"

namespace qpcp {
namespace {

/// A file in memory. Unlike a pipe it never fills, so the program cannot block on it.
Descriptor capture_file() {
  Descriptor file(memfd_create("qpcp-capture", MFD_CLOEXEC));
  if (!file) {
    throw std::system_error(errno, std::generic_category(), "memfd_create");
  }
  return file;
}

std::string captured_bytes(const Descriptor& file) {
  std::string bytes(static_cast<std::size_t>(::lseek(file.number(), 0, SEEK_END)), '\0');
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        ::pread(file.number(), &bytes[done], bytes.size() - done, static_cast<off_t>(done));
    if (count <= 0) {
      throw std::system_error(errno, std::generic_category(), "pread");
    }
    done += static_cast<std::size_t>(count);
  }
  return bytes;
}

}  // namespace

ProgramOutput run_program(std::vector<std::string> arguments) {
  std::vector<char*> argv;
  argv.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) {
    argv.push_back(argument.data());
  }
  argv.push_back(nullptr);

  const Descriptor out = capture_file();
  const Descriptor errors = capture_file();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, out.number(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors.number(), STDERR_FILENO);
  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw std::system_error(error, std::generic_category(), arguments[0]);
  }
  int status = 0;
  while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return {WIFEXITED(status) && WEXITSTATUS(status) == 0, captured_bytes(out),
          captured_bytes(errors)};
}

}  // namespace qpcp
