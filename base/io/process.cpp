#include "qpcp/io/process.hpp"

#include <poll.h>
#include <sys/wait.h>
#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <limits>
#include <sstream>

#include "base/io/guard.hpp"

namespace qpcp {
namespace {

/// Collects a program's standard output and error. They are pipes: a file would be emptied when the
/// program opens /dev/stderr.
class Capture {
 public:
  /// What connects the program.
  [[nodiscard]] internal::ChildOptions streams() const {
    return {.out = pipes_[0].writing.number(), .errors = pipes_[1].writing.number()};
  }

  /// Waits a little for output, and keeps what there is. Returns whether there was any.
  bool take(ProgramOutput& output, std::chrono::milliseconds patience) {
    std::array<pollfd, 2> ends{
        {{pipes_[0].reading.number(), POLLIN, 0}, {pipes_[1].reading.number(), POLLIN, 0}}};
    int ready = 0;
    do {
      ready = ::poll(ends.data(), ends.size(), static_cast<int>(patience.count()));
    } while (ready < 0 && errno == EINTR);
    append(ends[0], output.out);
    append(ends[1], output.errors);
    return ready > 0;
  }

 private:
  void append(const pollfd& end, std::string& text) {
    if (end.revents != 0) {
      const ssize_t count = ::read(end.fd, piece_.data(), piece_.size());
      if (count < 0) {
        throw std::system_error(errno, std::generic_category(), "read");
      }
      text.append(piece_.data(), static_cast<std::size_t>(count));
    }
  }

  std::array<internal::Pipe, 2> pipes_{internal::make_pipe(), internal::make_pipe()};
  std::vector<char> piece_ = std::vector<char>(1 << 16);
};

#ifdef __APPLE__
constexpr double kResidentUnit = 1;
#else
constexpr double kResidentUnit = 1024;
#endif

/// How long to wait before asking again. A program's end is noticed that much too late, so the wait
/// is at most a millisecond, or a 500th of its time.
std::chrono::milliseconds patience_after(double seconds) {
  return std::chrono::milliseconds(std::clamp(static_cast<int>(2 * seconds), 1, 10));
}

std::string ending_of(int status) {
  if (status == internal::kStatusLost) {
    return "ended, but a handler of SIGCHLD took its exit status";
  }
  return WIFEXITED(status) ? "exited with " + std::to_string(WEXITSTATUS(status))
                           : "was killed by signal " + std::to_string(WTERMSIG(status));
}

}  // namespace

std::optional<std::filesystem::path> find_program(const std::string& name) {
  const char* path = std::getenv("PATH");
  std::istringstream folders(
      name.find('/') != std::string::npos ? ":" : (path == nullptr ? "/bin:/usr/bin" : path));
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::filesystem::path file = std::filesystem::path(folder) / name;
    if (std::error_code absent;
        is_regular_file(file, absent) && ::access(file.c_str(), X_OK) == 0) {
      return file;
    }
  }
  return std::nullopt;
}

ProgramOutput run_program(std::vector<std::string> arguments) {
  return run_program(std::move(arguments), nullptr);
}

ProgramOutput run_program(std::vector<std::string> arguments,
                          const std::function<bool()>& proceed) {
  return run_program(std::move(arguments), proceed, std::numeric_limits<double>::infinity());
}

ProgramOutput run_program(std::vector<std::string> arguments, const std::function<bool()>& proceed,
                          double timeout) {
  using namespace std::chrono_literals;
  const internal::SignalsForChildren signals;
  Capture capture;
  std::optional<internal::Guard> guard;
  if (proceed) {
    guard.emplace();
  }
  const double start = internal::awake_seconds();
  const pid_t program = guard ? guard->start(std::move(arguments), capture.streams())
                              : internal::spawn_child(std::move(arguments), capture.streams());

  ProgramOutput output;
  bool stopped = false;
  std::optional<int> status;
  rusage usage{};
  while (!(status = internal::status_if_ended(program, &usage))) {
    if (guard && !stopped && (internal::awake_seconds() - start >= timeout || !proceed())) {
      stopped = true;
      guard->end_program();
    } else if (stopped && guard->finished()) {  // In case something has killed the guard.
      ::kill(program, SIGKILL);
    }
    capture.take(output, patience_after(internal::awake_seconds() - start));
  }
  output.seconds = internal::awake_seconds() - start;
  output.cpu_seconds = internal::cpu_seconds(usage);
  output.peak_memory = kResidentUnit * static_cast<double>(usage.ru_maxrss);
  guard.reset();
  // More than a pipe holds would be from a descendant that has escaped, and might never end.
  for (int pieces = 0; pieces < 16 && capture.take(output, 0ms); ++pieces) {
  }
  // A program may answer TERM by exiting with 0, its work half done.
  output.succeeded = *status == 0 && !stopped;
  output.ending = stopped ? "was stopped" : ending_of(*status);
  return output;
}

void kill_running_programs() {
  internal::tell_guards("KILL\n");
}

}  // namespace qpcp
