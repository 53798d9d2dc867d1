#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <future>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "python/bindings.hpp"
#include "runner/schedule/stop.hpp"

// How C++ work is run from Python. Each function needs the GIL, unless it says otherwise.

namespace qpcp::python {

/// The most cores to use; all of them if empty.
using Jobs = std::optional<int>;

/// Runs `work` on this thread, without the GIL.
void call_released(Jobs jobs, const std::function<void()>& work);

/// Lets Python handle pending signals, and throws what a handler raises, such as KeyboardInterrupt.
void check_signals();

/// Receives the share of some work that is done, from any thread.
using ShareSink = std::function<void(double)>;

/// Lets the threads of some work have Python code run by the thread that watches it. The code thus
/// runs one call at a time, where the user's own thread-local state is and where Ctrl-C arrives.
class Errands {
 public:
  /// From any other thread, without the GIL. Waits until `errand` has run, and returns false if the
  /// work was interrupted first.
  bool ask(const std::function<void()>& errand);

  /// Waits a little, without the GIL, and runs the first errand if there is one. Returns false once
  /// it is closed.
  bool serve();

  /// Refuses the errands that wait, and all later ones. From any thread.
  void close();

 private:
  struct Errand {
    const std::function<void()>* run;
    std::promise<bool> done;
  };

  std::mutex mutex_;
  std::condition_variable news_;
  std::deque<Errand> queue_;
  bool closed_ = false;
};

using WatchedWork = std::function<void(const StopToken&, const ShareSink&)>;

/// Runs `work` on another thread. This one waits without the GIL, waking often to handle signals,
/// to run any errands, and to pass the latest share to `progress`, a callable or None. If any of
/// those raises, `work` is asked to stop, and the exception is thrown once it has.
void call_watched(Jobs jobs, nb::handle progress, const WatchedWork& work);
void call_watched(Jobs jobs, nb::handle progress, const WatchedWork& work, Errands& errands);

/// As Python's strings. A message may quote a file's name, which need not be UTF-8.
nb::list decoded_lines(const std::vector<std::string>& lines);

/// Raises MemoryError before work on `argument` that would not fit.
void require_memory(std::string_view argument, double bytes);

}  // namespace qpcp::python
