#include "qpcp/separation/recipe.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "generated/stages.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/number.hpp"
#include "qpcp/io/text.hpp"
#include "separation/internal/stage.hpp"

namespace qpcp {
namespace {

using internal::Stage;

const std::map<std::string, std::string, std::less<>> kNamedRecipes{
    {"best", "soft+low-cut+harmonic+gate"},
    {"informed", "fluctuation+sinusoids+reweight+balance+voicing+residual+spatial+low-cut"}};

const Stage& stage_named(std::string_view name) {
  if (const auto stage = std::ranges::find(internal::stages(), name, &Stage::name);
      stage != internal::stages().end()) {
    return *stage;
  }
  std::vector<std::string> words;
  for (const auto& [word, help] : recipe_words()) {
    words.push_back(word.substr(0, word.find('[')));
  }
  throw InputError(fmt::format(
      "'{}' is not a stage; did you mean '{}'? A recipe is none, or any of {} joined by +",
      printable(name), nearest_word(name, words), join(words, ", ")));
}

double parse_stage_number(const Stage& stage, std::string_view text) {
  const double number = parse_number(text).value_or(0);
  if (!(number > 0 && number <= stage.most)) {
    throw InputError(stage.most == 0
                         ? stage.name + " takes no number"
                         : fmt::format("{} is '{}', but must be above 0 and at most {} {}",
                                       stage.name, printable(text), stage.most, stage.unit));
  }
  return number;
}

/// A number that the text states prevails over a named recipe's.
void add_stages(Recipe& recipe, std::string_view text) {
  for (std::size_t start = 0, end = 0; start <= text.size(); start = end + 1) {
    end = std::min(text.find('+', start), text.size());
    const std::string_view word = text.substr(start, end - start);
    if (const auto named = kNamedRecipes.find(word); named != kNamedRecipes.end()) {
      add_stages(recipe, named->second);
      continue;
    }
    const Stage& stage = stage_named(word.substr(0, word.find('=')));
    for (const auto& [name, number] : recipe.stages) {
      if (name != stage.name && !stage.kind.empty() && stage_named(name).kind == stage.kind) {
        throw InputError(fmt::format("a recipe can have only one of the {} {} and {}", stage.kind,
                                     name, stage.name));
      }
    }
    double& number = recipe.stages.emplace(stage.name, stage.usual).first->second;
    number =
        word == stage.name ? number : parse_stage_number(stage, word.substr(stage.name.size() + 1));
  }
}

/// Refuses a stage that would have nothing to work on.
void require_needs_met(const Recipe& recipe) {
  for (const auto& [name, number] : recipe.stages) {
    const std::set<internal::Product>& needs = stage_named(name).needs;
    if (needs.contains(internal::Product::sparse_part) && recipe.stages.contains("fluctuation")) {
      throw InputError(name + " works on PCP's sparse part, which fluctuation replaces");
    }
    if (needs.contains(internal::Product::pitch) && !recipe.tracks_pitch()) {
      throw InputError(name + " needs a stage that tracks the pitch: sinusoids or harmonic");
    }
  }
}

}  // namespace

const std::vector<Stage>& internal::stages() {
  static const std::vector<Stage> all = [] {
    std::vector<Stage> list;
    for (const auto declare : generated::stages) {
      std::ranges::move(declare(), std::back_inserter(list));
    }
    return list;
  }();
  return all;
}

Recipe Recipe::parse(std::string_view text) {
  Recipe recipe;
  if (text != "none") {
    add_stages(recipe, text);
  }
  require_needs_met(recipe);
  return recipe;
}

std::set<Label> Recipe::sees() const {
  std::set<Label> labels;
  for (const Stage& stage : internal::stages()) {
    if (stage.sees && stages.contains(stage.name)) {
      labels.insert(*stage.sees);
    }
  }
  return labels;
}

bool Recipe::tracks_pitch() const {
  return std::ranges::any_of(internal::stages(), [&](const Stage& stage) {
    return stage.gives.contains(internal::Product::pitch) && stages.contains(stage.name);
  });
}

std::string Recipe::text() const {
  std::vector<std::string> words;
  std::map<std::string, double> left = stages;
  for (const auto& [name, meaning] : kNamedRecipes) {
    if (const Recipe named = parse(meaning); std::ranges::includes(stages, named.stages)) {
      words.push_back(name);
      std::erase_if(left, [&](const auto& stage) { return named.stages.contains(stage.first); });
    }
  }
  for (const auto& [name, number] : left) {
    words.push_back(number == stage_named(name).usual ? name : fmt::format("{}={}", name, number));
  }
  return words.empty() ? "none" : join(words, "+");
}

std::vector<RecipeWord> recipe_words() {
  std::vector<RecipeWord> words;
  words.reserve(kNamedRecipes.size() + internal::stages().size());
  for (const auto& [name, stages] : kNamedRecipes) {
    words.push_back({name, "Stands for " + stages + '.'});
  }
  for (const Stage& stage : internal::stages()) {
    words.push_back({stage.most > 0 ? fmt::format("{}[={}]", stage.name, stage.usual) : stage.name,
                     stage.help});
  }
  return words;
}

}  // namespace qpcp
