#pragma once

#include <map>
#include <string>
#include <string_view>

// This header stays only for released programs. New ones use the Recipe of recipe.hpp.

namespace qpcp {

struct Recipe;

/// How the voice is drawn from the mixture X, given PCP's sparse part E and low-rank part A.
enum class Mask {
  none,    ///< E itself.
  binary,  ///< X where |E| > |A|, zero elsewhere.
  soft,    ///< X·|E| / (|E| + |A|).
};

/// The optional stages that follow PCP, in any combination. The default changes nothing.
/// `parse_recipe` makes one from text, and `recipe_words` says what each stage does.
struct Refinement {
  Mask mask = Mask::none;
  /// Everything below this frequency goes to the accompaniment. Finite and not negative.
  double low_cut_hz = 0;
  bool harmonic = false;
  bool gate = false;
  bool fluctuation = false;
  bool sinusoids = false;
  bool reweight = false;
  bool balance = false;
  bool voicing = false;
  bool residual = false;
  bool spatial = false;
  /// The stages that have no member above, by name, with their numbers or 0.
  std::map<std::string, double> others{};

  bool operator==(const Refinement&) const = default;

  /// It goes wherever a Recipe does. Throws std::invalid_argument if the low cut is out of range.
  operator Recipe() const;
};

/// As `Recipe::parse`.
Refinement parse_recipe(std::string_view recipe);

/// The recipe `best`: the soft mask, a low cut at 100 Hz, the harmonic comb and the gate.
Refinement best_refinement();

/// The recipe `informed`: every informed stage and a low cut at 100 Hz.
Refinement informed_refinement();

}  // namespace qpcp
