#include "eval/report/charts.hpp"

#include <cmath>

#include "eval/report/canvas.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

TEST(Charts, AxesEndOnRoundTicks) {
  const Axis axis({-3.2, NAN, 7.5}, 100, 220);
  EXPECT_THAT(axis.ticks(), ElementsAre(-4, -2, 0, 2, 4, 6, 8));
  EXPECT_DOUBLE_EQ(axis.pixel(0), 140);
  EXPECT_DOUBLE_EQ(Axis({5}, 0, 100).pixel(5), 50);
}

TEST(Charts, EscapeNamesAndSkipWhatCannotBeDrawn) {
  const std::string label = "<b>&";
  for (const std::string& svg :
       {draw_distributions({label, "x", {label, "c"}, {{label, {1, NAN}}, {"none", {NAN, NAN}}}}),
        draw_lines({label, "x", "y", true, {{label, {{1, 1}, {2, 0}, {3, NAN}}}, {"none", {}}}}),
        draw_stacked_bars({label, "x", {label}, {{label, {0}}}})}) {
    EXPECT_THAT(svg, HasSubstr("&lt;b&gt;&amp;"));
    EXPECT_THAT(svg, Not(testing::ContainsRegex("<b>|nan|inf")));
  }
}

}  // namespace
}  // namespace qpcp::test
