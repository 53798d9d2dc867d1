#include "runner/config/variants.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <set>

#include "qpcp/datasets/layouts.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/number.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/separation/recipe.hpp"
#include "runner/config/grid.hpp"
#include "runner/config/names.hpp"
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
  const Json& entry = variant.setup.settings;
  for (const Setting& setting : method.settings) {
    // Without any of its own, a command's records from before that key are still found.
    if (setting.affects_scores && (setting.name != kOwnSettings || !entry[kOwnSettings].empty())) {
      key["method"]["settings"][setting.name] = entry[setting.name];
    }
  }
  if (method.follows(entry, "stft")) {
    key["stft"]["window"] = variant.setup.framing.window;
    key["stft"]["hop"] = variant.setup.framing.hop;
    key["protocol"]["edges"] = config["protocol"]["edges"];
  }
  if (method.follows(entry, "solver")) {
    key["protocol"]["order"] = config["protocol"]["order"];
    key["solver"] = solver_json(variant.setup.solver);
  }
  if (method.follows(entry, "k")) {
    key["k"] = variant.setup.solver.k;
  }
  if (method.follows(entry, "refinements")) {
    key["refinement"] = variant.setup.recipe.text();
  }
  key = with_real_numbers(key);
  if (key.contains("/method/settings/settings"_json_pointer)) {  // To a program, 3 is not 3.0.
    key["method"]["settings"][kOwnSettings] = entry[kOwnSettings];
  }
  return key;
}

/// The tables give the names of the paper's methods and of the oracles a meaning of their own.
bool is_reserved(const std::string& name) {
  const Method* owner = method_for(name);
  return owner != nullptr && owner->role != Role::baseline;
}

/// An entry of `methods`, yet without its settings. Its name joins `taken`.
VariantPlan name_method(const Json& entry, std::set<std::string>& taken) {
  const Method& method = *method_for(entry);
  const std::string name = printable(entry.value("label", entry["name"].get<std::string>()));
  const bool renamed = method.named_by_user() || name != method.name;
  if (!taken.insert(name).second || (renamed && is_reserved(name))) {
    throw InputError(fmt::format("methods: the name '{}' is taken; {}", name,
                                 renamed ? "choose another" : "give one of them a label"));
  }
  // Under another name it is no longer one of the paper's three.
  return {{renamed && method.role == Role::pcp ? Role::baseline : method.role, name, {}}, &method};
}

/// Throws InputError for a key of the entry that would change nothing.
void require_used(const Method& method, const Json& entry) {
  for (const std::string section : {"k", "solver", "stft"}) {
    if (entry.contains(section) && !method.follows(entry, section) &&
        std::ranges::count(method.settings, section, &Setting::name) == 0) {
      throw InputError(
          fmt::format("nothing uses its key \"{}\"; the function does not ask for it", section));
    }
  }
  for (const Json own = entry.value(kOwnSettings, Json::object()); const auto& item : own.items()) {
    if (!method.takes(entry, item.key())) {
      throw InputError(fmt::format("nothing uses settings.{}; it has no such mark or parameter",
                                   printable(item.key())));
    }
  }
}

/// The config's sections, with the entry's own changes to them.
Setup setup_of(const Method& method, Json entry, Setup setup) {
  require_used(method, entry);
  if (method.validate) {
    method.validate(entry);
  }
  if (entry.contains("stft")) {
    const Json& own = entry["stft"];
    Framing& framing = setup.framing;
    framing.window = own.value("window", framing.window);
    const Json hop = own.value("hop", Json(framing.hop));
    framing.hop = hop.is_null() ? static_cast<double>(framing.window) / 4 : hop.get<double>();
    require_overlap(framing);
  }
  if (entry.contains("solver")) {
    setup.solver_section.update(entry["solver"]);
    const UpdateOrder order = setup.solver.order;
    setup.solver = read_solver(setup.solver_section);
    setup.solver.order = order;
  }
  setup.settings = std::move(entry);
  return setup;
}

Recipe read_recipe(const std::string& text, const std::string& path) {
  try {
    return Recipe::parse(text);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path, error.what()));
  }
}

void add_each_k_and_refinement(VariantPlan variant, const Json& config,
                               std::vector<VariantPlan>& variants) {
  const Json own = variant.setup.settings;
  const Json recipes = variant.implementation->follows(own, "refinements")
                           ? own.value("refinements", config["refinements"])
                           : Json::array({kUnrefined});
  for (std::size_t index = 0; index < recipes.size(); ++index) {
    variant.refinement = recipes[index];
    variant.setup.recipe =
        read_recipe(variant.refinement,
                    fmt::format("{}refinements[{}]",
                                own.contains("refinements") ? variant.method + ": " : "", index));
    // A recipe keeps the spelling that came first, and a second spelling adds no row.
    const auto same = std::ranges::find_if(
        variants, [&](const VariantPlan& v) { return v.setup.recipe == variant.setup.recipe; });
    variant.refinement = same == variants.end() ? variant.refinement : same->refinement;
    for (auto& [key, value] : variant.point) {
      value = is_refinement_key(key) && own.contains("refinements")
                  ? Json(variant.refinement).dump()
                  : value;
    }
    const std::optional<double> own_k = variant.implementation->own_k;
    for (const double k : own.value("k", own_k ? Json::array({*own_k}) : config["k"])) {
      variant.k = variant.setup.solver.k = k;
      if (std::count(variants.begin(), variants.end(), static_cast<const Variant&>(variant)) == 0) {
        variants.push_back(variant);
      }
    }
  }
}

/// A variant for each point of the entry's grid, yet without any k or refinement of the config.
std::vector<VariantPlan> points_of(VariantPlan variant, const Json& entry, const Setup& shared) {
  std::vector<VariantPlan> points;
  try {
    for (auto& [settings, point] : expand_grid(*variant.implementation, entry)) {
      variant.setup = setup_of(*variant.implementation, std::move(settings), shared);
      variant.point = std::move(point);
      if (const auto k = variant.point.find("k"); k != variant.point.end()) {
        variant.k = parse_number(k->second);
      }
      points.push_back(variant);
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("methods: {}: {}", variant.method, error.what()));
  }
  return points;
}

/// Before any point is made.
void require_modest_grids(const Json& config) {
  double total = 0;
  for (const Json& entry : config["methods"]) {
    if (!entry.contains("grid")) {
      continue;
    }
    double variants = grid_size(entry);
    for (const std::string list : {"k", "refinements"}) {
      const Json& grid = entry["grid"];
      const bool varies = grid.contains(list) || (list != "k" && grid.contains("refinement"));
      if (!varies && method_for(entry)->follows(entry, list)) {
        variants *= static_cast<double>(entry.value(list, config[list]).size());
      }
    }
    total += variants;
  }
  if (total > kMostGridVariants) {
    throw InputError(fmt::format(
        "methods: the grids have {:.6g} points, but may have at most {}. Try a coarse grid first, "
        "and then a fine one around its best point",
        total, kMostGridVariants));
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
    const Variant row = variant.before_tuning();  // So that rivals keep their grid's order.
    return variant.implementation->uses == Uses::solver
               ? std::array<std::ptrdiff_t, 5>{0, place_in(ks, row.k),
                                               place_in(refinements, row.refinement),
                                               variant.role != Role::pcp, declared}
               : std::array<std::ptrdiff_t, 5>{1, oracle, oracle ? declared : 0};
  };
  std::ranges::for_each(variants, row_order);  // Fixes the places in the config's order.
  std::ranges::stable_sort(variants, {}, row_order);
}

}  // namespace

void require_overlap(const Framing& framing) {
  if (const double half = static_cast<double>(framing.window) / 2; framing.hop > half) {
    throw InputError(fmt::format("stft.hop is {}, but must be from 1 to {}, half of stft.window",
                                 framing.hop, half));
  }
}

std::string respelled(const std::string& label, const std::vector<VariantPlan>& variants) {
  if (std::ranges::any_of(variants,
                          [&](const Variant& v) { return v.before_tuning().label() == label; })) {
    return label;
  }
  for (const VariantPlan& variant : variants) {
    const std::string start = Variant{variant.role, variant.method, variant.k}.label() + ", ";
    if (variant.k && variant.point.empty() && label.starts_with(start) &&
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
  require_modest_grids(config);
  std::vector<VariantPlan> variants;
  std::set<std::string> names;
  for (const Json& given : config["methods"]) {
    const Json entry = given.is_string() ? Json{{"name", given}} : given;
    VariantPlan named = name_method(entry, names);
    named.entry = names.size() - 1;
    for (VariantPlan& variant : points_of(std::move(named), entry, shared)) {
      variant.tuned = config.contains("tuning") && !variant.point.empty();
      if (variant.implementation->follows(entry, "k")) {
        add_each_k_and_refinement(std::move(variant), config, variants);
      } else {
        variants.push_back(std::move(variant));
      }
    }
  }
  sort_rows(variants);
  std::map<std::string, std::size_t> solves;
  for (VariantPlan& variant : variants) {
    if (!variant.implementation->labels(variant.setup).seen.empty()) {
      variant.role = Role::oracle;
    }
    variant.key = variant_key(variant, config);
    Json solve{{"key", variant.key}, {"entry", variant.setup.settings}};
    solve["key"].erase("refinement");
    solve["entry"].erase("refinements");
    variant.solve = solves.emplace(to_text(solve), solves.size()).first->second;
  }
  return variants;
}

}  // namespace qpcp
