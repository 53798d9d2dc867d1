#include "qpcp/runner/config.hpp"

#include <fmt/core.h>

#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/runner/experiment.hpp"
#include "qpcp/runner/names.hpp"
#include "qpcp/runner/schema.hpp"

namespace qpcp {
namespace {

Json protocol_defaults(const std::string& name) {
  return Json::parse(name == "authors" ? R"({
    "base": "authors", "resampling": "decimate", "mixing": "as_recorded", "order": "sparse_first",
    "edges": "whole_frames", "level": "normalised", "bonferroni": "cell", "bounds": "inclusive"
  })"
                                       : R"({
    "base": "paper", "resampling": "band_limited", "mixing": "equal_energy",
    "order": "low_rank_first", "edges": "padded", "level": "untouched", "bonferroni": "run",
    "bounds": "exact"
  })");
}

Json layout_defaults(Layout layout) {
  Json defaults = Json::parse(R"({
    "dataset": {"split": [], "include": [], "exclude": [], "limit": null, "excerpt": null},
    "stft": {"rate": 22050, "window": 1411},
    "methods": ["real", "complex", "quaternion"], "k": 3, "refinements": ["none"],
    "report": {"clips": []}
  })");
  defaults["title"] = "Separation of " + Json(layout).get<std::string>();
  if (layout == Layout::ikala || layout == Layout::mir1k) {
    defaults["methods"] = {"real", "complex"};
    defaults["k"] = 1.5;
  }
  if (layout == Layout::mir1k) {
    defaults["stft"] = {{"rate", nullptr}, {"window", 1024}};
  }
  if (layout == Layout::msd100 || layout == Layout::dsd100) {
    defaults["dataset"]["excerpt"] = {{"start", 105}, {"duration", 30}};
  }
  if (layout == Layout::demo) {
    defaults["dataset"]["synthetic"] = {{"seed", 1}, {"songs", 6}, {"seconds", 8}};
    defaults["k"] = 1.5;
  }
  return defaults;
}

Json solver_defaults(Profile profile) {
  const PcpOptions options = profile_options(profile);
  return {{"profile", profile},
          {"tolerance", options.tolerance},
          {"precision", options.precision},
          {"extrapolate", options.extrapolate},
          {"decomposition", options.decomposition},
          {"rho", options.rho},
          {"mu0_scale", options.mu0_scale},
          {"max_iterations", options.max_iterations}};
}

void locate_folder(Json& path, const fs::path& config_file) {
  const fs::path given = path.get<std::string>();
  if (const fs::path beside = config_file.parent_path() / given;
      !is_folder(given) && is_folder(beside)) {
    path = beside.string();
  }
}

}  // namespace

Json resolve_config(const Json& config) {
  check_against_schema(config);
  Json given = config;
  given.erase("$schema");
  if (given.value("protocol", Json()).is_string()) {
    given["protocol"] = {{"base", given["protocol"]}};
  }
  Json resolved = layout_defaults(given["dataset"]["layout"]);
  resolved["protocol"] = protocol_defaults(given.value("/protocol/base"_json_pointer, "authors"));
  resolved["solver"] = solver_defaults(given.value("/solver/profile"_json_pointer, Profile::exact));
  resolved.update(given, /*merge_objects=*/true);
  resolved["stft"].emplace("hop", resolved["stft"]["window"].get<double>() / 4);

  for (const char* path :
       {"/k", "/dataset/split", "/dataset/include", "/dataset/exclude", "/report/clips"}) {
    if (Json& value = resolved[Json::json_pointer(path)]; !value.is_array()) {
      value = Json::array({value});
    }
  }
  make_experiment(resolved);  // Checks the rules that join several keys.
  return resolved;
}

Json load_config(const fs::path& file, const std::optional<fs::path>& data) {
  Json config = read_json(file, kMaxConfigBytes);
  try {
    config = resolve_config(config);
  } catch (const InputError& error) {
    throw InputError(file, error.what());
  }
  Json& dataset = config["dataset"];
  if (dataset["layout"] == Json(Layout::demo)) {
    if (data || dataset.contains("root")) {
      throw InputError(file,
                       "the layout demo generates its songs, so it takes no dataset.root or "
                       "--data; for songs in folders, use the layout folders");
    }
  } else if (data) {
    dataset["root"] = data->string();
  } else if (dataset.contains("root")) {
    locate_folder(dataset["root"], file);
  } else {
    throw InputError(file, "dataset.root is missing; set it, or pass --data");
  }
  for (Json& method : config["methods"]) {
    if (method.is_object()) {
      locate_folder(method["estimates"], file);
    }
  }
  return config;
}

std::string describe_protocol(const Json& resolved) {
  const Json& protocol = resolved.at("protocol");
  const std::string base = protocol.at("base");
  const Json defaults = protocol_defaults(base);
  std::vector<std::string> changes;
  for (const auto& [key, value] : protocol.items()) {
    if (value != defaults.value(key, Json())) {
      changes.push_back(key + " = " + value.get<std::string>());
    }
  }
  return changes.empty() ? base : base + " with " + join(changes, ", ");
}

bool has_authors_settings(const Json& resolved) {
  const Json authors = resolve_config({{"dataset", {{"layout", resolved["dataset"]["layout"]}}}});
  for (const char* path : {"/protocol", "/stft", "/dataset/excerpt", "/solver/tolerance",
                           "/solver/rho", "/solver/mu0_scale", "/solver/max_iterations"}) {
    if (const Json::json_pointer pointer(path); resolved.at(pointer) != authors.at(pointer)) {
      return false;
    }
  }
  return true;
}

}  // namespace qpcp
