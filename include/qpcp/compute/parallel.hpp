#pragma once

#include <cstddef>
#include <functional>

namespace qpcp {

/// The number of cores that this process may run on, respecting its affinity mask and its
/// control groups' CPU quota. A process forked after a parallel loop has one.
int available_cores();

/// Runs `work` with at most `cores` threads shared by all the parallel loops inside it.
/// Outside any such call, parallel loops use every core of the affinity mask.
void with_cores(int cores, const std::function<void()>& work);

/// Calls `task(i)` for each i in [0, count), on as many threads as are idle, and rethrows the first
/// exception. Tasks start in order, so the longest should come first. Loops may nest. Callers cut
/// their work by its size and never by the thread count, so that results are the same to the last
/// bit on any number of cores.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& task);

/// The same, with no more than `at_once` tasks under way. Other threads help in their inner loops.
void parallel_for(std::size_t count, std::size_t at_once,
                  const std::function<void(std::size_t)>& task);

}  // namespace qpcp
