#include "datasets/matrices/sheet_number.hpp"

#include "tests/support.hpp"

namespace qpcp::test {
namespace {

TEST(SheetNumber, ReadsWhatSpreadsheetsShow) {
  using enum DecimalMark;
  EXPECT_EQ(parse_sheet_number("-1.5E+03", point), -1500);
  EXPECT_EQ(parse_sheet_number("\u22121,5e3", comma), -1500);
  EXPECT_EQ(parse_sheet_number("+.5", point), 0.5);
  EXPECT_EQ(parse_sheet_number("1,234,567.5", point), 1234567.5);
  EXPECT_EQ(parse_sheet_number("1.234,5", comma), 1234.5);
  EXPECT_EQ(parse_sheet_number("1\u202F234,5", comma), 1234.5);
  EXPECT_EQ(parse_sheet_number("1'234.5", point), 1234.5);
  EXPECT_EQ(parse_sheet_number("12,5 %", comma), 0.125);
  EXPECT_EQ(parse_sheet_number("TRUE", comma), 1);
  EXPECT_THAT(parse_sheet_number("#N/A", point), testing::Optional(testing::IsNan()));
}

TEST(SheetNumber, TakesNoPartOfSomethingElse) {
  for (const char* text : {"", "-", "%", "--1", "1,5", "0,123", "1234,567", "1.2.3", "1 2", "3 kg",
                           "0x10", "1+2i", "2024-01-02", "#DIV/0!", "1e999"}) {
    EXPECT_EQ(parse_sheet_number(text, DecimalMark::point), std::nullopt) << text;
  }
  EXPECT_EQ(parse_sheet_number("1.5", DecimalMark::comma), std::nullopt);
}

}  // namespace
}  // namespace qpcp::test
