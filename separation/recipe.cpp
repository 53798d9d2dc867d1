#include "qpcp/separation/recipe.hpp"

#include <fmt/core.h>
#include <charconv>

#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

constexpr double kDefaultLowCutHz = 100;
constexpr double kMaxLowCutHz = 1000;
constexpr std::string_view kLowCutAt = "low-cut=";

double parse_cutoff(std::string_view text) {
  double hertz = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), hertz);
  if (end != text.data() + text.size() || !(hertz > 0 && hertz <= kMaxLowCutHz)) {
    throw InputError(fmt::format("low-cut is '{}', but must be above 0 and at most {} Hz",
                                 printable(text), kMaxLowCutHz));
  }
  return hertz;
}

void add_stage(Refinement& refinement, std::string_view stage) {
  if (stage == "binary" || stage == "soft") {
    if (refinement.mask != Mask::none) {
      throw InputError("a recipe can have only one of the masks binary and soft");
    }
    refinement.mask = stage == "soft" ? Mask::soft : Mask::binary;
  } else if (stage == "low-cut") {
    refinement.low_cut_hz = kDefaultLowCutHz;
  } else if (stage.starts_with(kLowCutAt)) {
    refinement.low_cut_hz = parse_cutoff(stage.substr(kLowCutAt.size()));
  } else if (stage == "harmonic") {
    refinement.harmonic = true;
  } else if (stage == "gate") {
    refinement.gate = true;
  } else {
    const std::vector<std::string> stages{"binary", "soft", "low-cut", "harmonic", "gate"};
    throw InputError(
        fmt::format("'{}' is not a stage; did you mean '{}'? A recipe is none, best, or any of {} "
                    "joined by +",
                    printable(stage), nearest_word(stage, stages), join(stages, ", ")));
  }
}

}  // namespace

Refinement parse_recipe(std::string_view recipe) {
  if (recipe == "best") {
    return best_refinement();
  }
  Refinement refinement;
  for (std::size_t start = 0; recipe != "none" && start <= recipe.size();) {
    const std::size_t end = std::min(recipe.find('+', start), recipe.size());
    add_stage(refinement, recipe.substr(start, end - start));
    start = end + 1;
  }
  return refinement;
}

}  // namespace qpcp
