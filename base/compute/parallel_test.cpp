#include "qpcp/compute/parallel.hpp"

#include <atomic>
#include <thread>

#include "tests/support.hpp"

namespace qpcp::test {
namespace {

TEST(Parallel, NestedLoopsVisitEveryIndexOnce) {
  std::vector<std::atomic<int>> visits(600);
  parallel_for(
      20, [&](std::size_t i) { parallel_for(30, [&](std::size_t j) { ++visits[30 * i + j]; }); });
  EXPECT_EQ(std::count(visits.begin(), visits.end(), 1), 600);
}

TEST(Parallel, OneCoreMeansTheCallingThread) {
  std::vector<std::thread::id> threads(50);
  with_cores(1, [&] {
    parallel_for(50, [&](std::size_t i) { threads[i] = std::this_thread::get_id(); });
  });
  EXPECT_THAT(threads, testing::Each(std::this_thread::get_id()));
}

TEST(Parallel, ExceptionsReachTheCaller) {
  EXPECT_EQ(
      error_of([] { parallel_for(9, [](std::size_t) { throw std::runtime_error("lost"); }); }),
      "lost");
}

TEST(Parallel, NoMoreTasksThanAllowedAreUnderWay) {
  std::vector<std::size_t> order;
  parallel_for(50, 1, [&](std::size_t task) { order.push_back(task); });
  EXPECT_EQ(order.size(), 50);
  EXPECT_TRUE(std::ranges::is_sorted(order));
}

}  // namespace
}  // namespace qpcp::test
