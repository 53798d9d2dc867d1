#include "runner/config/config.hpp"

#include <tuple>

#include "qpcp/io/error.hpp"
#include "runner/config/experiment.hpp"
#include "runner/config/schema.hpp"
#include "runner/methods/paths.hpp"

namespace qpcp {
namespace {

/// The defaults that a schema states, in the shape of what it describes.
Json stated_defaults(const Json& schema) {
  Json defaults = Json::object();
  for (const auto& [key, child] : schema.at("properties").items()) {
    if (child.contains("default")) {
      defaults[key] = child["default"];
    } else if (child.contains("properties")) {
      defaults[key] = stated_defaults(child);
    }
  }
  return defaults;
}

Json defaults_for(const LayoutInfo& layout, const Json& protocol) {
  Json defaults = stated_defaults(config_schema());
  defaults["title"] = "Separation of " + std::string(layout.name);
  defaults["protocol"] = protocol;
  defaults["k"] = layout.k;
  defaults["dataset"]["excerpt"] = layout.excerpt ? Json{{"start", layout.excerpt->start},
                                                         {"duration", layout.excerpt->duration}}
                                                  : Json();
  if (!layout.synthetic) {
    defaults["dataset"].erase("synthetic");
  }
  defaults["stft"] = {{"rate", layout.rate ? Json(*layout.rate) : Json()},
                      {"window", layout.window}};
  if (layout.rate && keeps_own_rate(protocol)) {  // The window keeps its duration.
    defaults["stft"] = {{"rate", nullptr},
                        {"window", layout.window * layout.usual_rate / *layout.rate}};
  }
  for (const Method& method : methods()) {
    if (method.role == Role::pcp && method.channels <= layout.mixture_channels) {
      defaults["methods"].push_back(method.name);
    }
  }
  return defaults;
}

void make_list(Json& value) {
  if (!value.is_array()) {
    value = Json::array({value});
  }
}

void complete_method(Json& entry, bool hop_is_given) {
  const Method* method = method_for(entry);
  if (method == nullptr) {  // Another build's.
    return;
  }
  if (!method->settings.empty()) {
    entry = with_defaults(entry.is_object() ? entry : Json{{"name", entry}}, method->settings);
  }
  if (method->follows(entry, "k") && entry.contains("k")) {
    make_list(entry["k"]);
  }
  // A window of its own has the hop that it would have if it stood in the config's section.
  if (!hop_is_given &&
      (entry.contains("/stft/window"_json_pointer) ||
       entry.contains("/grid/stft.window"_json_pointer)) &&
      method->follows(entry, "stft")) {
    entry["stft"].emplace("hop", nullptr);
  }
}

/// Objects are merged, key by key. Anything else, null too, replaces the default.
void lay_over(Json& defaults, const Json& given) {
  if (!defaults.is_object() || !given.is_object()) {
    defaults = given;
    return;
  }
  for (const auto& [key, value] : given.items()) {
    lay_over(defaults[key], value);
  }
}

/// Fills in every default.
Json completed(Json given) {
  given.erase("$schema");
  given["protocol"] = complete_protocol(given["protocol"]);
  Json resolved = defaults_for(layout_of(given), given["protocol"]);
  lay_over(resolved, given);
  const bool hop_is_given =
      !resolved["stft"].emplace("hop", resolved["stft"]["window"].get<double>() / 4).second;
  if (given.contains("tuning")) {
    make_list(resolved["tuning"]["clips"]);
  } else {
    resolved.erase("tuning");
  }
  for (const char* path :
       {"/k", "/dataset/split", "/dataset/include", "/dataset/exclude", "/report/clips"}) {
    make_list(resolved[Json::json_pointer(path)]);
  }
  for (Json& entry : resolved["methods"]) {
    complete_method(entry, hop_is_given);
  }
  return resolved;
}

/// Its paths, and those among the values of its grid.
void locate_method(Json& entry, const fs::path& folder) {
  const Method& method = *method_for(entry);
  if (!method.locate) {
    return;
  }
  method.locate(entry, folder);
  Json plain = entry;
  plain.erase("grid");
  for (const Setting& setting : method.settings) {
    if (entry.contains("grid") && entry["grid"].contains(setting.name) &&
        !(method.takes && method.takes(entry, setting.name))) {
      for (Json& value : entry["grid"][setting.name]) {
        plain[setting.name] = value;
        method.locate(plain, folder);
        value = plain[setting.name];
      }
    }
  }
}

}  // namespace

const LayoutInfo& layout_of(const Json& config) {
  return layout_info(layout_named(config["dataset"]["layout"].get<std::string>()));
}

Json resolve_config(const Json& config) {
  check_against_schema(config);
  Json resolved = completed(config);
  make_experiment(resolved);  // Checks the rules that join several keys.
  return resolved;
}

Json resolve_stored_config(const Json& config) {
  Json shared = config;
  for (const Json& entry : config.at("methods").get<std::vector<Json>>()) {
    std::ignore = (entry.is_object() ? entry.at("name") : entry).get<std::string>();
  }
  shared.erase("methods");
  shared.erase("refinements");
  check_against_schema(shared);
  return completed(config);
}

Json locate_config(const Json& config, const fs::path& folder,
                   const std::optional<fs::path>& data) {
  Json resolved = resolve_config(config);
  Json& dataset = resolved["dataset"];
  if (const LayoutInfo& layout = layout_of(resolved); layout.synthetic) {
    if (data || dataset.contains("root")) {
      throw InputError("the layout " + std::string(layout.name) +
                       " generates its songs, so it takes no dataset.root or --data; for songs in "
                       "folders, use the layout folders");
    }
  } else if (data) {
    dataset["root"] = data->string();
  } else if (dataset.contains("root")) {
    dataset["root"] = located(dataset["root"].get<std::string>(), folder, is_folder);
  } else {
    throw InputError("dataset.root is missing; set it, or pass --data");
  }
  locate_map(dataset["map"], folder);
  for (Json& entry : resolved["methods"]) {
    locate_method(entry, folder);
  }
  return resolved;
}

Json load_config(const fs::path& file, const std::optional<fs::path>& data) {
  if (file.filename() == "run.json" && read_json(file).contains("provenance")) {
    throw InputError(file,
                     "describes a finished run, and is no config. To compute that run again "
                     "and check it, use `qpcp repeat` on its folder");
  }
  const Json config = read_json(file, kMaxConfigBytes);
  try {
    return locate_config(config, file.parent_path(), data);
  } catch (const InputError& error) {
    throw InputError(file, error.what());
  }
}

}  // namespace qpcp
