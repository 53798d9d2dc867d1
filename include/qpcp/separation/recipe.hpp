#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "qpcp/separation/refinement.hpp"

namespace qpcp {

/// What `qpcp separate`, the method `qpcp` and `SongOptions` do by default.
inline constexpr std::string_view kDefaultRecipe = "informed+activity";

/// Reads `none`, or the words of `recipe_words` joined by '+' in any order. Throws InputError,
/// naming the nearest word for an unknown one.
Refinement parse_recipe(std::string_view recipe);

struct RecipeWord {
  std::string word;  ///< Such as "gate", "best" or "low-cut[=100]".
  std::string help;
};

/// The names that stand for several stages, and then every stage.
std::vector<RecipeWord> recipe_words();

}  // namespace qpcp
