#include "qpcp/tables/table.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

TEST(Tables, LatexKeepsTextAsText) {
  const std::string latex =
      to_latex({"100%", {"Name", "dB"}, 1, {{{"[a] & b_\\x{}"}, {"-1.0", true}}}, {"† #"}});
  EXPECT_THAT(latex, HasSubstr(R"(\caption{100\%})"));
  EXPECT_THAT(latex,
              HasSubstr(R"({[}a] \& b\_\textbackslash{}x\{\} & $-$1.0\rlap{$^{\dagger}$} \\)"));
  EXPECT_THAT(latex, HasSubstr(R"(\dag{} \#)"));
}

TEST(Tables, LatexLeavesACharacterThatItLacksToTheDocument) {
  const std::string latex = to_latex({"λ é 歌 \xFF", {"dB"}, 0, {}, {}});
  EXPECT_THAT(latex, testing::StartsWith(R"(\providecommand{\qpcpchar})"));
  EXPECT_THAT(latex, HasSubstr(R"({$\lambda$ é \qpcpchar{歌}{6B4C} \textbackslash{}xff})"));
}

}  // namespace
}  // namespace qpcp::test
