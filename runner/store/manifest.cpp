#include "runner/store/manifest.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "runner/config/config.hpp"
#include "runner/config/experiment.hpp"
#include "runner/config/names.hpp"
#include "runner/config/solver_settings.hpp"
#include "runner/methods/method.hpp"

namespace qpcp {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ManifestEntry, record, problem)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ManifestClip, name, inputs, previews, results)

void to_json(Json& json, const Variant& variant) {
  json = {{"role", variant.role},
          {"method", variant.method},
          {"k", variant.k ? Json(*variant.k) : Json()},
          {"refinement", variant.refinement}};
}

void from_json(const Json& json, Variant& variant) {
  variant = {json.at("role"), json.at("method"), std::nullopt, json.at("refinement")};
  if (!json.at("k").is_null()) {
    variant.k = json["k"].get<double>();
  }
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Manifest, config, provenance, execution, variants, clips)

namespace {

/// A folder from someone else must not make a report read or write files outside it.
bool stays_inside(const std::string& record) {
  return record.empty() ||
         (record.starts_with("records/") && record.find('.') == std::string::npos);
}

bool is_consistent(const ManifestClip& clip, std::size_t variants) {
  return clip.results.size() == variants && stays_inside(clip.previews) &&
         std::all_of(clip.results.begin(), clip.results.end(),
                     [](const ManifestEntry& entry) { return stays_inside(entry.record); });
}

Json without_incidentals(Json config) {
  config.erase("title");
  config.erase("report");
  config.erase("published");
  config["dataset"].erase("root");
  for (Json& entry : config["methods"]) {
    const Method* method = method_for(entry);
    for (const Setting& setting : method != nullptr ? method->settings : std::vector<Setting>{}) {
      if (!setting.affects_scores) {
        entry.erase(setting.name);
      }
    }
  }
  return config;
}

void list_differences(const Json& a, const Json& b, const std::string& path,
                      std::vector<std::string>& lines) {
  if (a.is_object() && b.is_object()) {
    Json keys = a;
    keys.update(b);
    for (const auto& item : keys.items()) {
      list_differences(a.value(item.key(), Json()), b.value(item.key(), Json()),
                       path.empty() ? item.key() : path + '.' + item.key(), lines);
    }
  } else if (a.is_array() && b.is_array() && a.size() == b.size() &&
             std::any_of(a.begin(), a.end(), std::mem_fn(&Json::is_object))) {
    for (std::size_t i = 0; i < a.size(); ++i) {
      list_differences(a[i], b[i], fmt::format("{}[{}]", path, i), lines);
    }
  } else if (a != b) {
    lines.push_back(fmt::format("{}: {} → {}", path, a.dump(), b.dump()));
  }
}

}  // namespace

void write_manifest(const fs::path& folder, const Manifest& manifest) {
  Json document = manifest;
  document["format"] = kFormatVersion;
  if (!manifest.merged_folders.empty()) {
    document["merged_folders"] = manifest.merged_folders;
  }
  write_atomically(folder / kManifestName, to_text(document));
}

Manifest read_manifest(const fs::path& folder) {
  const fs::path file = folder / kManifestName;
  if (std::error_code absent; !fs::exists(file, absent)) {
    throw InputError(
        folder, is_folder(folder) ? "is not a run's folder: it has no run.json" : "no such folder");
  }
  const Json document = read_json(file);
  require_known_format(document, file);
  try {
    auto manifest = document.get<Manifest>();
    manifest.merged_folders = document.value("merged_folders", FoldersByMethod{});
    for (const ManifestClip& clip : manifest.clips) {
      if (!is_consistent(clip, manifest.variants.size())) {
        throw InputError(fmt::format("the clip '{}' has no valid entry", clip.name));
      }
    }
    manifest.config = resolve_stored_config(manifest.config);
    // These throw now what would stop the tables later.
    read_analysis(manifest.config, manifest.variants);
    read_solver(manifest.config["solver"]);
    return manifest;
  } catch (const std::exception& error) {
    throw InputError(file, fmt::format("is damaged: {}", error.what()));
  }
}

std::vector<std::string> json_differences(const Json& a, const Json& b) {
  std::vector<std::string> lines;
  list_differences(a, b, "", lines);
  return lines;
}

std::vector<std::string> config_differences(const Json& a, const Json& b) {
  return json_differences(without_incidentals(a), without_incidentals(b));
}

}  // namespace qpcp
