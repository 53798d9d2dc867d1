#include "eval/tables/latex_glyphs.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <bit>
#include <cctype>
#include <map>
#include <sstream>

#include "qpcp/io/text.hpp"

namespace qpcp::internal {
namespace {

using Spellings = std::map<std::string, std::string, std::less<>>;

/// From words that are in turn a character and its source.
Spellings spellings_from(const std::string& words) {
  Spellings spellings;
  std::istringstream stream(words);
  for (std::string character, source; stream >> character >> source;) {
    spellings.emplace(character, source);
  }
  return spellings;
}

/// After \\, a bracket or a star would start its arguments.
const Spellings kTextSpellings = spellings_from(R"(
    \ \textbackslash{}  ~ \textasciitilde{}  ^ \textasciicircum{}  < \textless{}  > \textgreater{}
    | \textbar{}  & \&  % \%  $ \$  # \#  _ \_  { \{  } \}  [ {[}  * {*}  " \texttt{\char34}
    ` \texttt{\char18}  – --  — ---  † \dag{}  ‡ \ddag{}  « $\ll$  » $\gg$  ‚ ,  „ ,{},
    Α A  Β B  Ε E  Ζ Z  Η H  Ι I  Κ K  Μ M  Ν N  Ο O  Ρ P  Τ T  Χ X)");

const Spellings kMathSpellings = spellings_from(R"(
    α \alpha  β \beta  γ \gamma  δ \delta  ε \varepsilon  ϵ \epsilon  ζ \zeta  η \eta  θ \theta
    ι \iota  κ \kappa  λ \lambda  μ \mu  µ \mu  ν \nu  ξ \xi  ο o  π \pi  ρ \rho  σ \sigma
    ς \varsigma  τ \tau  υ \upsilon  φ \varphi  ϕ \phi  χ \chi  ψ \psi  ω \omega  Γ \Gamma
    Δ \Delta  Θ \Theta  Λ \Lambda  Ξ \Xi  Π \Pi  Σ \Sigma  Υ \Upsilon  Φ \Phi  Ψ \Psi  Ω \Omega
    ≥ \geq  ≤ \leq  ≠ \neq  ≈ \approx  ≡ \equiv  ≪ \ll  ≫ \gg  ∼ \sim  ∝ \propto  − -  ± \pm
    × \times  ÷ \div  · \cdot  ∗ \ast  √ \surd  ∞ \infty  ∂ \partial  ∇ \nabla  ∑ \Sigma  ∈ \in
    ‖ \|  ℓ \ell  → \rightarrow  ← \leftarrow  ↔ \leftrightarrow  ↑ \uparrow  ↓ \downarrow
    ⇒ \Rightarrow  ♭ \flat  ♮ \natural  ♯ \sharp  ′ '  ° ^\circ  ¹ ^1  ² ^2  ³ ^3  ⁴ ^4
    ₀ _0  ₁ _1  ₂ _2  ₃ _3  ₄ _4)");

/// macOS spells an accented letter in a file's name as the letter and a combining mark.
const std::map<char32_t, char> kAccentCommands{
    {0x300, '`'}, {0x301, '\''}, {0x302, '^'}, {0x303, '~'}, {0x304, '='},
    {0x306, 'u'}, {0x307, '.'},  {0x308, '"'}, {0x30A, 'r'}, {0x30B, 'H'},
    {0x30C, 'v'}, {0x323, 'd'},  {0x327, 'c'}};

/// Whether LaTeX reads the character as it is: most of the Latin alphabets, and some punctuation.
bool latex_knows(char32_t code) {
  constexpr char32_t kEndOfLatinExtendedA = 0x17F;
  constexpr std::u32string_view kLacking = U"ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";
  constexpr std::u32string_view kOthers = U"ȘșȚț‘’“”•…€™";
  return kOthers.find(code) != std::u32string_view::npos ||
         (code >= U'\u00A0' && code < kEndOfLatinExtendedA &&
          kLacking.find(code) == std::u32string_view::npos);
}

/// Of one character of valid UTF-8.
char32_t code_of(std::string_view character) {
  char32_t code = static_cast<unsigned char>(character[0]);
  code &= character.size() > 1 ? 0x7FU >> character.size() : 0x7FU;
  for (const char byte : character.substr(1)) {
    code = code << 6 | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  return code;
}

/// No less than in Computer Modern at 8 points, which is wider than IEEE's Times.
double width_in_ems(std::string_view character) {
  constexpr std::array<std::pair<std::string_view, double>, 7> kWidths{
      {{".,:;!'il", 0.3},
       {" -fj", 0.36},
       {"()Irst", 0.42},
       {"0123456789/?acegoz", 0.54},
       {"JSbdhknpquvxy", 0.6},
       {"Mm", 0.98},
       {"WÆŒ…™‰©®", 1.2}}};
  const auto* const found = std::ranges::find_if(kWidths, [&](const auto& width) {
    return width.first.find(character) != std::string_view::npos;
  });
  return found == kWidths.end() ? 0.83 : found->second;
}

Glyph glyph_of(std::string_view character) {
  if (const auto text = kTextSpellings.find(character); text != kTextSpellings.end()) {
    return {text->second, text->second == "--" ? 0.54 : 0.9};
  }
  if (const auto math = kMathSpellings.find(character); math != kMathSpellings.end()) {
    return {'$' + math->second + '$', 0.85};
  }
  const char32_t code = code_of(character);
  if (character.size() > 1 && !latex_knows(code)) {
    return {fmt::format("\\qpcpchar{{{}}}{{{:04X}}}", character, std::uint32_t{code}), 4.8};
  }
  return {std::string(character), width_in_ems(character)};
}

}  // namespace

std::vector<Glyph> latex_glyphs(std::string_view text) {
  const std::string valid = printable(text);
  std::vector<Glyph> glyphs;
  for (std::size_t at = 0, size = 0; at < valid.size(); at += size) {
    size = std::max(1, std::countl_one(static_cast<unsigned char>(valid[at])));
    const std::string_view character = std::string_view(valid).substr(at, size);
    const auto accent = kAccentCommands.find(code_of(character));
    const char before = at > 0 ? valid[at - 1] : ' ';
    if (accent != kAccentCommands.end() && std::isalpha(static_cast<unsigned char>(before)) != 0) {
      glyphs.back().source = fmt::format("\\{}{{{}}}", accent->second, before);
      continue;
    }
    glyphs.push_back(glyph_of(character));
    // Hyphens, dashes and quotes would join the one before them into a ligature.
    const std::string& source = glyphs.back().source;
    if (glyphs.size() > 1 && (source[0] == '-' || source[0] == '\'') &&
        glyphs.end()[-2].source.back() == source[0]) {
      glyphs.back().source.insert(0, "{}");
    }
  }
  return glyphs;
}

}  // namespace qpcp::internal
