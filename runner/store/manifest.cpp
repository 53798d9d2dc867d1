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
  for (const auto& [key, value] : variant.point) {
    json["point"][key] = value;
  }
  if (variant.tuned) {
    json["tuned"] = true;
  }
}

void from_json(const Json& json, Variant& variant) {
  variant = {json.at("role"),
             json.at("method"),
             std::nullopt,
             json.at("refinement"),
             json.value("point", GridPoint{}),
             json.value("tuned", false)};
  if (!json.at("k").is_null()) {
    variant.k = json["k"].get<double>();
  }
}

void to_json(Json& json, const Call& call) {
  json = {{"id", call.id},
          {"date", call.date},
          {"provenance", call.provenance},
          {"execution", call.execution},
          {"results", call.results}};
}

void from_json(const Json& json, Call& call) {
  call = {json.value("id", ""), json.value("date", ""), json.at("provenance").get<Json::object_t>(),
          json.at("execution").get<Json::object_t>(), json.value("results", std::size_t{0})};
}

void to_json(Json& json, const TriedPoint& point) {
  json = {{"variant", point.variant},
          {"clips", point.clips},
          {"value", point.value},
          {"chosen", point.chosen}};
}

void from_json(const Json& json, TriedPoint& point) {
  point = {json.at("variant"), json.at("clips"), number_or_nan(json.at("value")),
           json.at("chosen")};
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Tuning, clips, points, failures)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TimeSample, seconds, cpu_seconds, rounds, peak_memory,
                                   peak_is_bound)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TimedVariant, variant, clips)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Times, cores, repeats, date, processor, other_load, busy,
                                   variants)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Manifest, config, variants, clips)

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

bool is_consistent(const Times& times, std::size_t variants) {
  const auto is_whole = [&](const auto& clip) {
    return clip.second.size() == times.repeats &&
           std::ranges::all_of(clip.second, [](const TimeSample& s) { return s.seconds > 0; });
  };
  return times.repeats > 0 && std::ranges::all_of(times.variants, [&](const TimedVariant& timed) {
           return timed.variant < variants && std::ranges::all_of(timed.clips, is_whole);
         });
}

/// Whether the points that compete have the same keys.
bool is_consistent(const Tuning& tuning) {
  return std::ranges::all_of(tuning.contests(), [](const Contest& contest) {
    return std::ranges::all_of(contest, [&](const TriedPoint* rival) {
      return std::ranges::equal(rival->variant.point, contest[0]->variant.point,
                                [](const auto& a, const auto& b) { return a.first == b.first; });
    });
  });
}

/// The parts that only some runs have.
void read_studies(const Json& document, Manifest& manifest) {
  if (document.contains("tuning")) {
    manifest.tuning = document["tuning"].get<Tuning>();
    manifest.tuning->options = read_tuning(manifest.config);
  }
  if (document.contains("times")) {
    manifest.times = document["times"].get<Times>();
  }
  if ((manifest.tuning && !is_consistent(*manifest.tuning)) ||
      (manifest.times && !is_consistent(*manifest.times, manifest.variants.size()))) {
    throw InputError("its tuning or its times are not whole");
  }
}

Json without_incidentals(Json config) {
  config.erase("title");
  config.erase("report");
  config.erase("published");
  config.erase("tables");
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

std::vector<Call> Manifest::calls_in_use() const {
  std::vector<Call> used;
  std::ranges::copy_if(calls, std::back_inserter(used),
                       [](const Call& call) { return call.results > 0; });
  return used.empty() ? std::vector{calls.back()} : used;
}

void write_manifest(const fs::path& folder, const Manifest& manifest) {
  Json document = manifest;
  document["format"] = kFormatVersion;
  document["to_repeat"] = "qpcp repeat THIS_FOLDER [--data DATASET] [--sample N]";
  document["calls"] = manifest.calls;
  // Scripts look here for how a run was made, and a later call must not change that.
  const Call first = manifest.calls_in_use().front();
  document["provenance"] = first.provenance;
  document["execution"] = first.execution;
  if (manifest.tuning) {
    document["tuning"] = *manifest.tuning;
  }
  if (manifest.times) {
    document["times"] = *manifest.times;
  }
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
    manifest.calls = document.value("calls", std::vector<Call>{});
    if (manifest.calls.empty()) {  // Before format 4, the document tells of its last call alone.
      manifest.calls = {document.get<Call>()};
    }
    for (const ManifestClip& clip : manifest.clips) {
      if (!is_consistent(clip, manifest.variants.size())) {
        throw InputError(fmt::format("the clip '{}' has no valid entry", clip.name));
      }
    }
    manifest.config = resolve_stored_config(manifest.config);
    read_studies(document, manifest);
    // These throw now what would stop the tables later.
    read_analysis(manifest.config, manifest.variants);
    read_tables(manifest.config, manifest.variants);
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
