#include "python/calls.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <atomic>
#include <chrono>
#include <memory>

#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"

namespace qpcp::python {
namespace {

void with_jobs(Jobs jobs, const std::function<void()>& work) {
  with_cores(jobs.value_or(available_cores()), work);
}

}  // namespace

bool Errands::ask(const std::function<void()>& errand) {
  std::unique_lock lock(mutex_);
  if (closed_) {
    return false;
  }
  std::future<bool> done = queue_.emplace_back(Errand{&errand, {}}).done.get_future();
  lock.unlock();
  news_.notify_one();
  return done.get();
}

bool Errands::serve() {
  constexpr std::chrono::milliseconds kPatience(50);
  const std::function<void()>* errand = nullptr;
  {
    const nb::gil_scoped_release release;
    std::unique_lock lock(mutex_);
    news_.wait_for(lock, kPatience, [&] { return closed_ || !queue_.empty(); });
    if (queue_.empty()) {
      return !closed_;
    }
    errand = queue_.front().run;
  }
  (*errand)();  // If it throws, it stays in the queue, for `close` to refuse.
  const std::lock_guard lock(mutex_);
  queue_.front().done.set_value(true);
  queue_.pop_front();
  return true;
}

void Errands::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  for (; !queue_.empty(); queue_.pop_front()) {
    queue_.front().done.set_value(false);
  }
  news_.notify_one();
}

void call_released(Jobs jobs, const std::function<void()>& work) {
  const nb::gil_scoped_release release;
  with_jobs(jobs, work);
}

void check_signals() {
  if (PyErr_CheckSignals() != 0) {
    throw nb::python_error();
  }
}

void call_watched(Jobs jobs, nb::handle progress, const WatchedWork& work) {
  Errands none;
  call_watched(jobs, progress, work, none);
}

void call_watched(Jobs jobs, nb::handle progress, const WatchedWork& work, Errands& errands) {
  StopSource stop;
  std::atomic<double> latest = 0;
  double reported = 0;
  const auto report = [&](double share) {
    if (!progress.is_none() && share > reported) {
      progress(reported = share);
    }
  };
  std::future<void> running = std::async(std::launch::async, [&] {
    const auto close = [](Errands* open) { open->close(); };
    const std::unique_ptr<Errands, decltype(close)> closed_at_the_end(&errands, close);
    with_jobs(jobs, [&] {
      work(stop.get_token(), [&](double share) { latest = std::min(share, 1.0); });
    });
  });
  try {
    while (errands.serve()) {
      check_signals();
      report(latest);
    }
  } catch (...) {
    stop.request_stop();
    errands.close();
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
