#include "runner/config/variants.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <set>

#include "qpcp/datasets/layouts.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/separation/recipe.hpp"
#include "runner/config/protocol.hpp"
#include "runner/config/solver_settings.hpp"

namespace qpcp {
namespace {

/// Makes equal numbers spell the same, so that 3 and 3.0 give one key.
Json with_real_numbers(Json value) {
  if (value.is_number()) {
    return value.get<double>();
  }
  if (value.is_structured()) {
    for (Json& member : value) {
      member = with_real_numbers(member);
    }
  }
  return value;
}

Json variant_key(const VariantPlan& variant, const Json& config) {
  const Method& method = *variant.implementation;
  Json key = clip_key(config);
  key["method"] = {{"name", method.name}, {"version", method.version}};
  for (const Setting& setting : method.settings) {
    if (setting.affects_scores) {
      key["method"]["settings"][setting.name] = variant.setup.settings[setting.name];
    }
  }
  if (method.uses != Uses::nothing) {
    key["stft"] = config["stft"];
    key["protocol"]["edges"] = config["protocol"]["edges"];
  }
  if (method.uses == Uses::solver) {
    key["protocol"]["order"] = config["protocol"]["order"];
    key["solver"] = solver_json(variant.setup.solver);
    key["k"] = variant.setup.solver.k;
    key["refinement"] = variant.setup.recipe.text();
  }
  return with_real_numbers(key);
}

/// The tables give the names of the paper's methods and of the oracles a meaning of their own.
bool is_reserved(const std::string& name) {
  const Method* owner = method_for(name);
  return owner != nullptr && owner->role != Role::baseline;
}

/// An entry of `methods`, yet without k or refinement. Its name joins `taken`.
VariantPlan read_method(Json entry, const Setup& shared, std::set<std::string>& taken) {
  const Method& method = *method_for(entry);
  if (entry.is_string()) {
    entry = {{"name", entry}};
  }
  const std::string name = printable(entry.value("label", entry["name"].get<std::string>()));
  const bool renamed = method.named_by_user() || name != method.name;
  if (!taken.insert(name).second || (renamed && is_reserved(name))) {
    throw InputError(fmt::format("methods: the name '{}' is taken; {}", name,
                                 renamed ? "choose another" : "give one of them a label"));
  }
  try {
    if (method.validate) {
      method.validate(entry);
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("methods: {}: {}", name, error.what()));
  }
  // Under another name it is no longer one of the paper's three.
  VariantPlan variant{
      {renamed && method.role == Role::pcp ? Role::baseline : method.role, name, {}},
      &method,
      shared};
  variant.setup.settings = std::move(entry);
  return variant;
}

void add_each_k_and_refinement(VariantPlan variant, const Json& config,
                               std::vector<VariantPlan>& variants) {
  const Json own = variant.setup.settings;
  const Json recipes = own.value("refinements", config["refinements"]);
  for (std::size_t index = 0; index < recipes.size(); ++index) {
    variant.refinement = recipes[index];
    try {
      variant.setup.recipe = Recipe::parse(variant.refinement);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}refinements[{}]: {}",
                                   own.contains("refinements") ? variant.method + ": " : "", index,
                                   error.what()));
    }
    // A recipe keeps the spelling that came first, and a second spelling adds no row.
    const auto same = std::ranges::find(variants, variant.setup.recipe,
                                        [](const VariantPlan& v) { return v.setup.recipe; });
    variant.refinement = same == variants.end() ? variant.refinement : same->refinement;
    for (const double k : own.value("k", config["k"])) {
      variant.k = variant.setup.solver.k = k;
      if (std::count(variants.begin(), variants.end(), static_cast<const Variant&>(variant)) == 0) {
        variants.push_back(variant);
      }
    }
  }
}

/// Where a value first came up; a new one joins the list.
template <typename Value>
std::ptrdiff_t place_in(std::vector<Value>& list, const Value& value) {
  if (std::ranges::find(list, value) == list.end()) {
    list.push_back(value);
  }
  return std::ranges::find(list, value) - list.begin();
}

void sort_rows(std::vector<VariantPlan>& variants) {
  std::vector<std::optional<double>> ks;
  std::vector<std::string> refinements;
  const auto row_order = [&](const VariantPlan& variant) {
    const std::ptrdiff_t declared = variant.implementation - methods().data();
    const bool oracle = variant.role == Role::oracle;
    return variant.k ? std::array<std::ptrdiff_t, 5>{0, place_in(ks, variant.k),
                                                     place_in(refinements, variant.refinement),
                                                     variant.role != Role::pcp, declared}
                     : std::array<std::ptrdiff_t, 5>{1, oracle, oracle ? declared : 0};
  };
  std::ranges::for_each(variants, row_order);  // Fixes the places in the config's order.
  std::ranges::stable_sort(variants, {}, row_order);
}

}  // namespace

bool VariantPlan::shares_solve_with(const VariantPlan& other) const {
  const auto items = key.items();
  return setup.settings == other.setup.settings && key.size() == other.key.size() &&
         std::all_of(items.begin(), items.end(), [&](const auto& item) {
           return item.key() == "refinement" || item.value() == other.key.at(item.key());
         });
}

std::string respelled(const std::string& label, const std::vector<VariantPlan>& variants) {
  for (const VariantPlan& variant : variants) {
    const std::string start = Variant{variant.role, variant.method, variant.k}.label() + ", ";
    if (variant.k && label.starts_with(start) &&
        Recipe::parse(label.substr(start.size())) == variant.setup.recipe) {
      return variant.label();
    }
  }
  return label;
}

void spell_recipes_as(const std::vector<Variant>& models, std::vector<Variant>& variants) {
  const auto text_of = [](const Variant& variant) {
    try {
      return Recipe::parse(variant.refinement).text();
    } catch (const InputError&) {  // It has a stage of another build.
      return variant.refinement;
    }
  };
  std::map<std::string, std::string> spellings;
  for (const Variant& model : models) {
    if (std::ranges::count(variants, model.refinement, &Variant::refinement) == 0) {
      spellings.emplace(text_of(model), model.refinement);
    }
  }
  for (Variant& variant : variants) {
    if (const auto spelling = spellings.find(text_of(variant)); spelling != spellings.end()) {
      variant.refinement = spelling->second;
    }
  }
}

Json clip_key(const Json& config) {
  Json protocol = scoring_settings(config["protocol"]);
  protocol.erase("edges");
  protocol.erase("order");
  const Json& dataset = config["dataset"];
  Json key{{"layout", dataset["layout"]},
           {"excerpt", dataset["excerpt"]},
           {"protocol", protocol},
           {"stft", {{"rate", config["stft"]["rate"]}}}};
  // Defaults stay out, so that records from before these keys are still found.
  const int version = layout_info(layout_named(dataset["layout"].get<std::string>())).version;
  if (version > 1 || !dataset["map"].empty() || dataset["strict"] == true) {
    key["stems"] = {{"version", version}, {"map", dataset["map"]}, {"strict", dataset["strict"]}};
  }
  return with_real_numbers(key);
}

std::vector<VariantPlan> plan_variants(const Json& config, const Setup& shared) {
  std::vector<VariantPlan> variants;
  std::set<std::string> names;
  for (const Json& entry : config["methods"]) {
    VariantPlan variant = read_method(entry, shared, names);
    if (variant.implementation->uses == Uses::solver) {
      add_each_k_and_refinement(std::move(variant), config, variants);
    } else {
      variants.push_back(std::move(variant));
    }
  }
  sort_rows(variants);
  for (VariantPlan& variant : variants) {
    variant.key = variant_key(variant, config);
  }
  return variants;
}

}  // namespace qpcp
