#pragma once

#include <vector>

#include "runner/methods/method.hpp"

namespace qpcp {

/// A variant: a method with all of its settings. Its label only names it.
struct VariantPlan : Variant {
  const Method* implementation = nullptr;
  Setup setup{};
  /// All that its scores depend on, beyond the clip's files, and nothing else.
  Json key{};
  /// When each file that the method reads for every clip was last written.
  std::map<std::filesystem::path, std::filesystem::file_time_type> shared_files{};

  std::size_t entry = 0;  ///< Its place in the config's `methods`.
  /// The same for variants that differ only in their refinement, so that one solve serves them.
  std::size_t solve = 0;
  std::string problem{};  ///< Why it cannot be run on any clip.
};

/// Throws InputError if the hop is over half the window.
void require_overlap(const Framing& framing);

/// The label of the variant that this one stands for, whichever way it spells the recipe. Any other
/// name stays as it is. Throws InputError if a variant's label ends in something that is no recipe.
std::string respelled(const std::string& label, const std::vector<VariantPlan>& variants);

/// Spells each recipe of one run as another run does, so that their rows can be paired.
void spell_recipes_as(const std::vector<Variant>& models, std::vector<Variant>& variants);

/// The settings that every variant's scores depend on.
Json clip_key(const Json& config);

/// What a resolved config's `methods` stand for, each starting from `shared`: first those with a k,
/// by k and then refinement, with a variant for each point of a grid; then the others as listed;
/// then the oracles. Throws InputError.
std::vector<VariantPlan> plan_variants(const Json& config, const Setup& shared);

}  // namespace qpcp
