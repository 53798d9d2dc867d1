#include "python/calls.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>

#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"

namespace qpcp::python {
namespace {

void with_jobs(Jobs jobs, const std::function<void()>& work) {
  with_cores(jobs.value_or(available_cores()), work);
}

bool finishes_soon(const std::future<void>& work) {
  constexpr std::chrono::milliseconds kPatience(50);
  const nb::gil_scoped_release release;
  return work.wait_for(kPatience) == std::future_status::ready;
}

}  // namespace

void call_released(Jobs jobs, const std::function<void()>& work) {
  const nb::gil_scoped_release release;
  with_jobs(jobs, work);
}

void check_signals() {
  if (PyErr_CheckSignals() != 0) {
    throw nb::python_error();
  }
}

void call_watched(Jobs jobs, nb::handle progress,
                  const std::function<void(const StopToken&, const ShareSink&)>& work) {
  StopSource stop;
  std::atomic<double> latest = 0;
  double reported = 0;
  const auto report = [&](double share) {
    if (!progress.is_none() && share > reported) {
      progress(reported = share);
    }
  };
  std::future<void> running = std::async(std::launch::async, [&] {
    with_jobs(jobs, [&] {
      work(stop.get_token(), [&](double share) { latest = std::min(share, 1.0); });
    });
  });
  try {
    while (!finishes_soon(running)) {
      check_signals();
      report(latest);
    }
  } catch (const nb::python_error&) {
    stop.request_stop();
    const nb::gil_scoped_release release;
    running.wait();
    throw;
  }
  running.get();
  report(1);
}

nb::list decoded_lines(const std::vector<std::string>& lines) {
  nb::list texts;
  for (const std::string& line : lines) {
    texts.append(nb::bytes(line.data(), line.size()).attr("decode")("utf-8", "backslashreplace"));
  }
  return texts;
}

void require_memory(std::string_view argument, double bytes) {
  constexpr double kSmall = 1e7;  // Small calls take less time than reading the limits does.
  if (bytes < kSmall) {
    return;
  }
  if (const std::string lack = lack_of_memory(bytes); !lack.empty()) {
    PyErr_SetString(PyExc_MemoryError, fmt::format("{}: {}", argument, lack).c_str());
    throw nb::python_error();
  }
}

}  // namespace qpcp::python
