#include "base/io/guard.hpp"

#include <fmt/format.h>
#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <mutex>
#include <random>
#include <thread>

#include "generated/guard_script.hpp"

namespace qpcp::internal {
namespace {

// Signal handlers use these three.
std::array<std::atomic<int>, 4096> lifelines;  // Descriptors, with zeros between them.
std::atomic<int> handlers_running;
std::atomic<double> suspended_seconds;

void replace_lifeline(int from, int to) {
  for (std::atomic<int>& entry : lifelines) {
    if (int expected = from; entry.compare_exchange_strong(expected, to)) {
      return;
    }
  }
}

void tell(int lifeline, std::string_view line) {
  [[maybe_unused]] const ssize_t written = ::write(lifeline, line.data(), line.size());
}

double steady_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

using Action = struct sigaction;

Action replace_handler(int signal, void (*handler)(int)) {
  Action action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART | SA_NODEFER;
  Action before{};
  ::sigaction(signal, &action, &before);
  return before;
}

bool has_handler(int signal, void (*handler)(int)) {
  Action action{};
  return ::sigaction(signal, nullptr, &action) == 0 && action.sa_handler == handler;
}

/// A terminal's Ctrl-Z does not reach the programs' process groups.
void suspend_with_programs(int signal) {
  const int error = errno;
  ++handlers_running;
  const double start = steady_seconds();
  tell_guards("STOP\n");
  const Action ours = replace_handler(signal, SIG_DFL);
  std::raise(signal);  // Returns once this process is continued.
  ::sigaction(signal, &ours, nullptr);
  tell_guards("CONT\n");
  suspended_seconds = suspended_seconds + (steady_seconds() - start);
  --handlers_running;
  errno = error;
}

struct SignalHolders {
  std::mutex mutex;
  int count = 0;
  bool children_were_ignored = false;
} signal_holders;

}  // namespace

Guard::Guard() {
  std::random_device random;
  // A name of its own, so that a program which itself runs qpcp keeps the outer mark.
  mark_ = fmt::format("QPCP_PROGRAM_{:08x}{:08x}=1", random(), random());
  process_ =
      spawn_child({"/bin/sh", "-c", std::string(generated::kGuardScript), "qpcp-guard", mark_},
                  {.input = lifeline_.reading.number(), .detached = true});
}

Guard::~Guard() {
  end_program();
  // A handler may be about to write to the lifeline, whose number must not be reused until then.
  while (!finished() || handlers_running > 0) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

pid_t Guard::start(std::vector<std::string> arguments, ChildOptions options) {
  options.detached = true;
  options.variable = mark_;
  const pid_t program = spawn_child(std::move(arguments), options);
  tell(lifeline_.writing.number(), fmt::format("{}\n", program));
  replace_lifeline(0, lifeline_.writing.number());
  return program;
}

void Guard::end_program() const {
  replace_lifeline(lifeline_.writing.number(), 0);
  tell(lifeline_.writing.number(), "END\n");  // Closing would not do, if the caller has forked.
}

bool Guard::finished() {
  if (process_ != 0 && status_if_ended(process_)) {
    process_ = 0;
  }
  return process_ == 0;
}

void tell_guards(std::string_view line) {
  ++handlers_running;
  for (const std::atomic<int>& entry : lifelines) {
    if (const int lifeline = entry; lifeline != 0) {
      tell(lifeline, line);
    }
  }
  --handlers_running;
}

SignalsForChildren::SignalsForChildren() {
  const std::lock_guard lock(signal_holders.mutex);
  if (signal_holders.count++ == 0) {
    signal_holders.children_were_ignored = has_handler(SIGCHLD, SIG_IGN);
    if (signal_holders.children_were_ignored) {
      replace_handler(SIGCHLD, SIG_DFL);
    }
    if (has_handler(SIGTSTP, SIG_DFL)) {
      replace_handler(SIGTSTP, suspend_with_programs);
    }
  }
}

SignalsForChildren::~SignalsForChildren() {
  const std::lock_guard lock(signal_holders.mutex);
  if (--signal_holders.count == 0) {
    if (signal_holders.children_were_ignored) {
      replace_handler(SIGCHLD, SIG_IGN);
    }
    if (has_handler(SIGTSTP, suspend_with_programs)) {
      replace_handler(SIGTSTP, SIG_DFL);
    }
  }
}

double awake_seconds() {
  for (;; std::this_thread::yield()) {
    const double suspended = suspended_seconds;
    const double now = steady_seconds();
    if (handlers_running == 0 && suspended == suspended_seconds) {
      return now - suspended;
    }
  }
}

}  // namespace qpcp::internal
