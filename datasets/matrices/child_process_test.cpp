#include "datasets/matrices/child_process.hpp"

#include <sys/resource.h>

#include "tests/support.hpp"

namespace qpcp::test {
namespace {

TEST(ChildProcess, KeepsALowerLimitOfTheUsers) {
  // The outer child stands for a user who allows 3 s, where the inner one would get 10.
  const auto answer = in_child_process(1e8, [] {
    rlimit limit{};
    getrlimit(RLIMIT_CPU, &limit);
    limit.rlim_cur = 3;
    setrlimit(RLIMIT_CPU, &limit);
    const auto own_limit = [&] {
      getrlimit(RLIMIT_CPU, &limit);
      return std::to_string(limit.rlim_cur);
    };
    return in_child_process(0, own_limit).value_or("no answer");
  });
  EXPECT_EQ(answer, "3");
}

}  // namespace
}  // namespace qpcp::test
