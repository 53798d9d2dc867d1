#include "qpcp/io/text.hpp"

#include "qpcp/io/json.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

using std::string_literals::operator""s;

TEST(Text, DecodesEveryUnicodeEncoding) {
  for (const std::string& bytes :
       {"{é}"s, "\xEF\xBB\xBF{é}"s, "\xFF\xFE{\0\xE9\0}\0"s, "\xFE\xFF\0{\0\xE9\0}"s,
        "{\0\xE9\0}\0"s, "\0{\0\xE9\0}"s, "\xFF\xFE\0\0{\0\0\0\xE9\0\0\0}\0\0\0"s,
        "\0\0\0{\0\0\0\xE9\0\0\0}"s}) {
    EXPECT_EQ(decode_text(bytes), "{é}");
  }
}

TEST(Text, RefusesToGuessACodePage) {
  EXPECT_THAT(error_of([] { decode_text("{\n\"caf\xE9\""); }),
              HasSubstr("line 2 is not valid UTF-8"));
}

TEST(Text, PrintableKeepsUnicodeAndSpellsOutTheRest) {
  EXPECT_EQ(printable("歌 caf\xE9\n"), "歌 caf\\xe9\\x0a");
}

TEST(Text, FoldsWhatFileSystemsTakeForOneName) {
  EXPECT_EQ(folded("Beyonce\u0301 N.Y.C."), "beyonc\u00e9 n.y.c");
  EXPECT_EQ(composed("caf\xe9"), "caf\xe9");
}

TEST(Text, NearestWordForgivesSlipsCaseAndAbbreviation) {
  const std::vector<std::string> words{"rho", "tolerance", "profile"};
  EXPECT_EQ(nearest_word("tolernace", words), "tolerance");
  EXPECT_EQ(nearest_word("PROFILE", words), "profile");
  EXPECT_EQ(nearest_word("tol", words), "tolerance");
}

TEST(JsonText, AllowsCommentsAndCrlf) {
  EXPECT_EQ(parse_json("// note\r\n{/* k */ \"k\": 3}\r\n"), (Json{{"k", 3}}));
}

TEST(JsonText, RefusesAmbiguityAndExcess) {
  EXPECT_THAT(error_of([] { parse_json(R"({"k": 1, "k": 2})"); }),
              HasSubstr("\"k\" is given twice"));
  EXPECT_THAT(error_of([] { parse_json(std::string(100000, '[')); }), HasSubstr("nested deeper"));
  EXPECT_THAT(error_of([] { parse_json("{\n\"k\": }"); }), HasSubstr("line 2"));
  EXPECT_THAT(error_of([] { parse_json("{\"k\": 1}\0{}"s); }), HasSubstr("NUL"));
}

}  // namespace
}  // namespace qpcp::test
