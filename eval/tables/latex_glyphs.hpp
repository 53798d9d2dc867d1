#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace qpcp::internal {

/// One character of text, as LaTeX source that needs no package.
struct Glyph {
  std::string source;
  double width;  ///< In ems; an overestimate.
};

/// Takes any bytes. A character that LaTeX's own fonts lack becomes \qpcpchar{CHARACTER}{CODE}.
std::vector<Glyph> latex_glyphs(std::string_view text);

/// Shows the code. A document that can set the character defines the command beforehand.
inline constexpr std::string_view kLatexFallback =
    R"(\providecommand{\qpcpchar}[2]{[U+#2]\hspace{0pt plus 1pt}})";

}  // namespace qpcp::internal
