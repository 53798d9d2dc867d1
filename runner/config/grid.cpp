#include "runner/config/grid.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <set>

#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"
#include "runner/config/schema.hpp"

namespace qpcp {
namespace {

/// What a grid's key sets in an entry.
struct GridTarget {
  Json::json_pointer place;
  Json schema;  ///< Of its values; null for any.
  bool takes_list = false;
};

/// By key, what of the method and of the config's sections a grid can set.
std::map<std::string, GridTarget> grid_targets(const Method& method, const Json& entry) {
  const Json& keys = config_schema()["properties"];
  std::map<std::string, GridTarget> targets;
  for (const Setting& setting : method.settings) {
    const bool from_python =
        method.name == "function" && (setting.name == "function" || setting.name == "asks");
    if ((setting.affects_scores || setting.name == method.name) && !from_python) {
      targets[setting.name] = {Json::json_pointer('/' + setting.name), setting.values};
    }
  }
  if (method.follows(entry, "k")) {
    targets["k"] = {"/k"_json_pointer, keys["k"]["anyOf"][0], true};
  }
  if (method.follows(entry, "refinements")) {
    targets["refinement"] =
        targets["refinements"] = {"/refinements"_json_pointer, keys["refinements"]["items"], true};
  }
  for (const std::string section : {"stft", "solver"}) {
    for (const auto& [key, schema] : keys[section]["properties"].items()) {
      if (method.follows(entry, section) && key != "rate") {
        targets[fmt::format("{}.{}", section, key)] = {Json::json_pointer() / section / key,
                                                       schema};
      }
    }
  }
  targets.erase(kOwnSettings);
  return targets;
}

GridTarget target_of(const Method& method, const Json& entry, const std::string& key) {
  if (method.takes && method.takes(entry, key)) {
    return {Json::json_pointer() / kOwnSettings / key, {}};
  }
  const std::map<std::string, GridTarget> targets = grid_targets(method, entry);
  if (const auto found = targets.find(key); found != targets.end()) {
    return found->second;
  }
  std::vector<std::string> keys;
  keys.reserve(targets.size());
  for (const auto& target : targets) {
    keys.push_back(target.first);
  }
  throw InputError(fmt::format(
      "nothing uses the grid's key \"{}\"; this method's grid may have {}{}", printable(key),
      method.takes ? "its own marks or parameters, and " : "", join(keys, ", ")));
}

void check_grid_values(const Json& values, const GridTarget& target, const std::string& path) {
  if (!values.is_array() || values.empty()) {
    throw InputError(path + " must be a list of the values to try");
  }
  for (auto value = values.begin(); value != values.end(); ++value) {
    if (!target.schema.is_null()) {
      check_value(*value, target.schema, fmt::format("{}[{}]", path, value - values.begin()));
    }
    if (std::find(values.begin(), value, *value) != value) {
      throw InputError(fmt::format("{} has {} twice", path, printable(value->dump())));
    }
  }
}

}  // namespace

double grid_size(const Json& entry) {
  double size = 1;
  for (const Json& values : entry.contains("grid") ? entry["grid"] : Json()) {
    size *= static_cast<double>(values.size());
  }
  return size;
}

std::vector<EntryAtPoint> expand_grid(const Method& method, Json entry) {
  const Json grid = entry.value("grid", Json::object());
  entry.erase("grid");
  std::vector<EntryAtPoint> points{{entry, {}}};
  std::set<std::string> places;
  for (const auto& [key, values] : grid.items()) {
    const GridTarget target = target_of(method, entry, key);
    check_grid_values(values, target, "grid." + printable(key));
    if (!places.insert(target.place.to_string()).second ||
        (target.takes_list && entry.contains(target.place))) {
      throw InputError(
          fmt::format("the grid's key \"{}\" sets what the entry sets already; keep one", key));
    }
    std::vector<EntryAtPoint> wider;
    for (const EntryAtPoint& start : points) {
      for (const Json& value : values) {
        EntryAtPoint& next = wider.emplace_back(start);
        next.entry[target.place] = target.takes_list ? Json::array({value}) : value;
        next.point[printable(key)] = printable(value.dump());
      }
    }
    points = std::move(wider);
  }
  return points;
}

}  // namespace qpcp
