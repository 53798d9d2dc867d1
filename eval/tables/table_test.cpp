#include "qpcp/tables/table.hpp"

#include "qpcp/tables/csv.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

TEST(Csv, QuotesFieldsAndDisarmsFormulas) {
  EXPECT_EQ(csv_text("M.E.R.C. Music - Knockout"), "M.E.R.C. Music - Knockout");
  EXPECT_EQ(csv_text("Jokers, \"Jacks\""), R"("Jokers, ""Jacks""")");
  EXPECT_EQ(csv_text("=1+1"), "'=1+1");
  EXPECT_EQ(csv_text(" @x"), "' @x");
  EXPECT_EQ(csv_number(-1.5), "-1.500000");
  EXPECT_EQ(csv_number(kUndefined), "");
}

TEST(Tables, MarkdownIsAlignedAndEscaped) {
  EXPECT_EQ(to_markdown(
                {"T", {"Name", "dB"}, 1, {{{"a|<b"}, {"-1.0", true}}, {{"c"}, {"2.0"}}}, {"n_1"}}),
            "## T\n\n"
            "| Name   |    dB |\n"
            "| ------ | ----: |\n"
            "| a\\|\\<b | -1.0† |\n"
            "| c      |  2.0  |\n\n"
            "- n\\_1\n");
}

}  // namespace
}  // namespace qpcp::test
