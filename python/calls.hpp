#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "python/bindings.hpp"
#include "runner/schedule/stop.hpp"

// How C++ work is run from Python. Each function here is called with the GIL held.

namespace qpcp::python {

/// The most cores to use; all of them if empty.
using Jobs = std::optional<int>;

/// Runs `work` on this thread, without the GIL.
void call_released(Jobs jobs, const std::function<void()>& work);

/// Lets Python handle pending signals, and throws what a handler raises, such as KeyboardInterrupt.
void check_signals();

/// Receives the share of some work that is done, from any thread.
using ShareSink = std::function<void(double)>;

/// Runs `work` on another thread. This one waits without the GIL, waking often to handle signals
/// and to pass the latest share to `progress`, a callable or None. If either raises, `work` is
/// asked to stop, and the exception is thrown once it has.
void call_watched(Jobs jobs, nb::handle progress,
                  const std::function<void(const StopToken&, const ShareSink&)>& work);

/// As Python's strings. A message may quote a file's name, which need not be UTF-8.
nb::list decoded_lines(const std::vector<std::string>& lines);

/// Raises MemoryError before work on `argument` that would not fit.
void require_memory(std::string_view argument, double bytes);

}  // namespace qpcp::python
