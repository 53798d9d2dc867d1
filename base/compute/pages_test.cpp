#include "qpcp/compute/pages.hpp"

#include <gtest/gtest.h>
#include <algorithm>
#include <vector>

namespace qpcp {
namespace {

TEST(Pages, PrefaultingKeepsTheContents) {
  std::vector<char> bytes(3 * kHugePageBytes, 'x');
  prefault(&bytes[1], bytes.size() - 2);
  EXPECT_EQ(std::count(bytes.begin(), bytes.end(), 'x'), bytes.size());
}

TEST(Pages, DiscardingClearsWholePagesOfTheRangeAndNothingOutsideIt) {
  constexpr std::ptrdiff_t kMargin = kHugePageBytes + 1;
  std::vector<char> bytes(4 * kMargin, 'x');
  discard_pages(&bytes[kMargin], 2 * kMargin);
  const auto cleared = std::count(bytes.begin() + kMargin, bytes.end() - kMargin, 0);
#ifndef QPCP_PLAIN_POSIX
  EXPECT_GE(cleared, kHugePageBytes);
#endif
  EXPECT_EQ(std::count(bytes.begin(), bytes.end(), 0), cleared);
}

}  // namespace
}  // namespace qpcp
