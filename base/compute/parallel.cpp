#include "qpcp/compute/parallel.hpp"

#include <pthread.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <algorithm>
#include <atomic>
#include <exception>

#include "base/compute/system.hpp"

namespace qpcp {
namespace {

/// Whether this process was forked from one that had used oneTBB, which does not survive a fork.
bool threads_lost() {
  static std::atomic<bool> forked{false};
  [[maybe_unused]] static const int registered =
      pthread_atfork(nullptr, nullptr, [] { forked = true; });
  return forked;
}

}  // namespace

int available_cores() {
  static const int quota = internal::core_quota();
  return threads_lost() ? 1 : std::min(tbb::info::default_concurrency(), quota);
}

void with_cores(int cores, const std::function<void()>& work) {
  if (threads_lost()) {
    work();
    return;
  }
  tbb::task_arena arena(std::clamp(cores, 1, available_cores()));
  arena.execute(work);
}

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task) {
  if (count == 1 || threads_lost() || tbb::this_task_arena::max_concurrency() == 1) {
    for (std::size_t i = 0; i < count; ++i) {
      task(i);
    }
    return;
  }

  // Exceptions go around oneTBB, which loses them if it was built with another standard library.
  std::exception_ptr first_error;
  std::atomic<bool> failed{false};
  std::atomic<std::size_t> next{0};
  const auto take_turn = [&](std::size_t /*turn*/) {
    try {
      if (!failed) {
        task(next++);
      }
    } catch (...) {
      if (!failed.exchange(true)) {
        first_error = std::current_exception();
      }
    }
  };
  // Isolation keeps a thread that waits for this loop from picking up a long outer task.
  // Its own context keeps a caller's cancelled loop from silently cutting this one short.
  tbb::this_task_arena::isolate([&] {
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::parallel_for(std::size_t{0}, count, take_turn, tbb::simple_partitioner(), context);
  });
  if (first_error) {
    std::rethrow_exception(first_error);
  }
}

void parallel_for(std::size_t count, std::size_t at_once,
                  const std::function<void(std::size_t)>& task) {
  std::atomic<std::size_t> next{0};
  parallel_for(std::min(count, at_once), [&](std::size_t /*worker*/) {
    for (std::size_t i = next++; i < count; i = next++) {
      task(i);
    }
  });
}

}  // namespace qpcp
