#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "qpcp/audio/contour.hpp"
#include "qpcp/separation/refinement.hpp"  // Released programs find `parse_recipe` here.

namespace qpcp {

/// What `qpcp separate`, the method `qpcp` and `SongOptions` do by default.
inline constexpr std::string_view kDefaultRecipe = "informed+activity";

/// The stages that follow PCP. They run in an order of their own, and the default has none.
struct Recipe {
  std::map<std::string, double> stages;  ///< By name, with their numbers or 0.

  /// Reads `none`, or the words of `recipe_words` joined by '+' in any order. Throws InputError,
  /// naming the nearest word for an unknown one.
  static Recipe parse(std::string_view text);

  /// The one text that equal recipes have: `gate+soft` for both that and `soft+gate`.
  [[nodiscard]] std::string text() const;

  /// The labels that its stages see. With any, it is an oracle.
  [[nodiscard]] std::set<Label> sees() const;

  [[nodiscard]] bool tracks_pitch() const;

  bool operator==(const Recipe&) const = default;
};

struct RecipeWord {
  std::string word;  ///< Such as "gate", "best" or "low-cut[=100]".
  std::string help;
};

/// The names that stand for several stages, and then every stage.
std::vector<RecipeWord> recipe_words();

}  // namespace qpcp
