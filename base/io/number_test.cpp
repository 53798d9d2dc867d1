#include "qpcp/io/number.hpp"

#include <gtest/gtest.h>
#include <cmath>

namespace qpcp {
namespace {

TEST(Number, IsReadExactly) {
  EXPECT_EQ(parse_number("0.1"), 0.1);
  EXPECT_EQ(parse_number("-.5E+3"), -500);
  EXPECT_EQ(parse_number("1.7976931348623157e308"), 1.7976931348623157e308);
  EXPECT_EQ(parse_number("5e-324"), 5e-324);
  EXPECT_EQ(parse_number("-Inf"), -HUGE_VAL);
  EXPECT_TRUE(std::isnan(parse_number("NaN").value_or(0)));
}

TEST(Number, IsTheWholeTextAndInRange) {
  for (const char* text : {"", " 1", "1 ", "+1", "1,5", "1e", "-", "0x10", "1e999", "1e-999"}) {
    EXPECT_EQ(parse_number(text), std::nullopt) << text;
  }
}

}  // namespace
}  // namespace qpcp
