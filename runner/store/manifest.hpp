#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "eval/tables/times.hpp"
#include "eval/tables/tuning.hpp"
#include "runner/store/provenance.hpp"
#include "runner/store/record.hpp"

namespace qpcp {

inline constexpr std::string_view kManifestName = "run.json";

/// Where one variant's result for one clip is to be found, or why there is none.
struct ManifestEntry {
  std::string record;  ///< Its name; empty if that is unknown.
  std::string problem;
};

struct ManifestClip {
  std::string name;
  InputHashes inputs;
  std::string previews;                ///< The name of its true sources' previews, if it has any.
  std::vector<ManifestEntry> results;  ///< One for each variant.
};

using FoldersByMethod = std::map<std::string, std::set<std::string>>;

/// run.json: what a run set out to do. It names the records that belong to the run, among any that
/// other settings or earlier contents of the files have left in the folder.
struct Manifest {
  Json config;
  std::vector<Call> calls;  ///< The earliest first.
  std::vector<Variant> variants;
  /// Of the whole experiment, whichever shard this is, but without the tuning clips.
  std::vector<ManifestClip> clips;
  FoldersByMethod merged_folders{};  ///< Where its shards read outside systems from.
  std::optional<Tuning> tuning{};
  std::optional<Times> times{};

  /// The calls whose results the run still has; if it has none, the last call.
  [[nodiscard]] std::vector<Call> calls_in_use() const;
};

void to_json(Json& json, const Call& call);

void write_manifest(const std::filesystem::path& folder, const Manifest& manifest);

/// Its config is brought up to date by `resolve_stored_config`. Throws InputError.
Manifest read_manifest(const std::filesystem::path& folder);

/// Where two JSON values differ, as "path: a → b".
std::vector<std::string> json_differences(const Json& a, const Json& b);

/// The settings that differ, as "path: a → b", leaving out those that move no figure.
std::vector<std::string> config_differences(const Json& a, const Json& b);

}  // namespace qpcp
