#include "runner/store/results.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "qpcp/datasets/layouts.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "runner/config/config.hpp"
#include "runner/config/experiment.hpp"
#include "runner/config/names.hpp"
#include "runner/config/protocol.hpp"
#include "runner/config/solver_settings.hpp"
#include "runner/store/cautions.hpp"
#include "runner/store/messages.hpp"
#include "runner/store/preview_files.hpp"

namespace qpcp {
namespace {

/// What one folder says of one clip.
struct ClipSource {
  const std::filesystem::path* folder;
  const ManifestClip* clip;
};

/// What all the folders say of one variant of one clip.
struct Finding {
  ManifestEntry entry;
  std::optional<Record> record;
  const std::filesystem::path* folder = nullptr;
};

/// Builds differ in the metrics that they store, but all have BSS Eval's.
bool same_scores(const Record& a, const Record& b) {
  return std::ranges::equal(a.scores, b.scores, [](const auto& one, const auto& other) {
    return one.first == other.first && std::ranges::none_of(kAllMetrics, [&](const Metric& metric) {
             const double x = one.second.*metric.value;
             const double y = other.second.*metric.value;
             return (metric.kind == MetricKind::bss_eval && std::isnan(x) != std::isnan(y)) ||
                    std::abs(x - y) > kConflictDecibels;
           });
  });
}

/// Sees to it that all the records of one variant were made in the same way.
class OneMaking {
 public:
  /// Throws InputError if this record was made otherwise than an earlier one.
  void admit(std::size_t variant, const Record& record, const std::filesystem::path& folder) {
    const Json making{{"algorithm version", record.identity.value("algorithm", Json())}};
    require_same(whole_run_, making, folder);
    require_same(variants_[variant], record.identity.value("settings", Json::object()), folder);
  }

  /// By variant, the settings that its records were made with; null if it has none.
  [[nodiscard]] std::vector<Json> settings(std::size_t variants) const {
    std::vector<Json> all(variants);
    for (const auto& [variant, first] : variants_) {
      all.at(variant) = first ? first->making : Json();
    }
    return all;
  }

 private:
  struct First {
    Json making;
    std::string folder;
  };

  static void require_same(std::optional<First>& first, const Json& making,
                           const std::filesystem::path& folder) {
    if (!first) {
      first = {making, folder.string()};
    } else if (first->making != making) {
      throw InputError(fmt::format(
          "conflict: {} and {} hold results of different versions, which must not share a table; "
          "run the older again. They differ in {}",
          first->folder, folder.string(), join(json_differences(first->making, making), "; ")));
    }
  }

  std::optional<First> whole_run_;
  std::map<std::size_t, std::optional<First>> variants_;
};

Finding find_result(const std::vector<ClipSource>& sources, std::size_t variant,
                    OneMaking& making) {
  Finding found;
  std::string problem;
  for (const auto& [folder, clip] : sources) {
    const ManifestEntry& entry = clip->results[variant];
    problem = entry.problem.empty() ? problem : entry.problem;
    std::optional<Record> record;
    try {
      record = entry.record.empty() ? std::nullopt : read_record(*folder, entry.record);
    } catch (const InputError& error) {
      problem = error.what();
    }
    if (record) {
      making.admit(variant, *record, *folder);
    }
    if (record && !found.record) {
      found = {{entry.record, ""}, std::move(record), folder};
    } else if (const bool alike = have_one_key(entry.record, found.entry.record);
               record && !(alike && same_scores(*record, *found.record))) {
      return {
          {"", fmt::format("conflict: {} and {} have {}", found.folder->string(), folder->string(),
                           alike ? "different scores for the same inputs"
                                 : "results from different audio")},
          std::nullopt};
    }
  }
  return found.record ? found : Finding{{"", problem}, std::nullopt};
}

/// What builds up from clip to clip, beside the results.
struct Gathering {
  std::vector<std::string> labels;
  OneMaking making;
  Messages failures;
  Messages gaps;
  Messages warnings;
  /// By the figures that are wrong in their records, the variants.
  std::map<std::string, std::set<std::string>> faulty;
};

void add_previews(Results& results, const std::filesystem::path& folder, const std::string& record,
                  const std::string& label) {
  if (has_previews(folder, record)) {
    results.report.previews.back().rows.push_back(read_previews(folder, record, label));
    for (const std::string& name : preview_files(folder, record)) {
      results.files.push_back({folder, name});
    }
  }
}

RowDetails row_details(const Record& record) {
  RowDetails details{record.timings, {}, {}};
  for (const char* key : kProvenanceColumns) {
    details.provenance.push_back(text_in(record.provenance, key));
  }
  if (!record.solver.is_null()) {
    record.solver["history"]["primal_residual"].get_to(details.primal_residuals);
    record.solver["history"]["rank"].get_to(details.ranks);
    details.duality_gap = record.solver.value("duality_gap", details.duality_gap);
  }
  return details;
}

/// Also restores a call that no run.json lists, as after that file was lost.
void credit_call(std::vector<Call>& calls, const Record& record) {
  auto call = std::ranges::find(calls, text_in(record.provenance, "call"), &Call::id);
  if (call == calls.end()) {
    call = calls.insert(
        call, Call::of_record(record.provenance.is_null() ? Json::object() : record.provenance));
  }
  ++call->results;
}

void add_clip(Results& results, const std::string& name, const std::vector<ClipSource>& sources,
              Gathering& gathering) {
  ReportData& report = results.report;
  ManifestClip merged{name, {}, {}, {}};
  for (const auto& [folder, clip] : sources) {
    if (merged.previews.empty() && !clip->previews.empty() &&
        has_previews(*folder, clip->previews)) {
      merged.previews = clip->previews;
      report.previews.push_back({name, {}});
      add_previews(results, *folder, merged.previews, "true sources");
    }
    merged.inputs.insert(clip->inputs.begin(), clip->inputs.end());
  }
  auto& [labels, making, failures, gaps, warnings, faulty] = gathering;
  const std::size_t variants = report.sheet.variants.size();
  for (std::size_t variant = 0; variant < variants; ++variant) {
    const std::string& label = labels[variant];
    auto [entry, record, folder] = find_result(sources, variant, making);
    merged.results.push_back(entry);
    if (!record) {
      entry.problem.empty() ? gaps.add(name, label, "missing")
                            : failures.add(name, label, entry.problem);
      continue;
    }
    report.sheet.rows.push_back(record->as_row(report.sheet.clips.size(), variant));
    report.details.push_back(row_details(*record));
    credit_call(results.manifest.calls, *record);
    results.files.push_back({*folder, entry.record + ".json"});
    for (const std::string& warning : record->warnings) {
      warnings.add(name, label, warning);
    }
    if (const std::string figures = wrong_figures_in(*record); !figures.empty()) {
      faulty[figures].insert(label);
    }
    if (!merged.previews.empty()) {
      add_previews(results, *folder, entry.record, label);
    }
  }
  report.sheet.clips.push_back(name);
  results.manifest.clips.push_back(std::move(merged));
}

void require_one_experiment(const std::vector<RunFolder>& folders) {
  const RunFolder& first = folders.front();
  for (const RunFolder& other : folders) {
    const auto changes = config_differences(first.manifest.config, other.manifest.config);
    if (!changes.empty() || other.manifest.variants != first.manifest.variants) {
      throw InputError(fmt::format(
          "conflict: {} and {} are not shards of one experiment; use `qpcp compare`. They differ "
          "in {}",
          first.path.string(), other.path.string(),
          changes.empty() ? "their variants" : join(changes, "; ")));
    }
  }
}

/// From those of a variant's records, the settings that a paper may state.
SettingTexts settings_in_force(const Json& config, Json key) {
  SettingTexts texts;
  if (!key.is_object()) {
    return texts;
  }
  key["dataset"] = {{"excerpt", config["dataset"]["excerpt"]}};
  key["protocol"] = config["protocol"];
  if (key["solver"].is_object()) {
    key["solver"] = with_profile_named(key["solver"]);
  }
  for (const std::string section : {"dataset", "protocol", "solver", "stft"}) {
    for (const auto& [name, value] : key[section].items()) {
      texts[fmt::format("{}.{}", section, name)] = setting_text(value);
    }
  }
  return texts;
}

RunDescription describe_run(const StoredRun& run) {
  const Json& config = run.config;
  std::vector<SettingTexts> settings;
  for (const Json& key : run.settings) {
    settings.push_back(settings_in_force(config, key));
  }
  return {.title = printable(config["title"].get<std::string>()),
          .layout = config["dataset"]["layout"],
          .protocol = describe_protocol(config),
          .synthetic = layout_of(config).synthetic,
          .family = config["protocol"]["bonferroni"],
          .cautions = cautions_for(run),
          .published = read_published(config["published"]),
          .oracle_handicap = oracle_handicap(run),
          .settings = settings};
}

/// By method, the folders that its estimates or scores were read from. A merged run lists its own.
FoldersByMethod folders_read(const std::vector<RunFolder>& runs) {
  FoldersByMethod folders;
  for (const auto& [path, manifest] : runs) {
    for (const Json& entry : manifest.config["methods"]) {
      for (const char* key : {"estimates", "scores"}) {
        if (entry.contains(key) && entry[key].is_string()) {
          folders[entry["name"]].insert(
              (fs::path(entry[key].get<std::string>()) / "").lexically_normal().parent_path());
        }
      }
    }
    for (const auto& [method, paths] : manifest.merged_folders) {
      folders[method].insert(paths.begin(), paths.end());
    }
  }
  return folders;
}

/// What makes figures wrong, or not those of one system, whatever the config says.
std::vector<std::string> doubts_about(const Gathering& gathering, const FoldersByMethod& folders) {
  std::vector<std::string> doubts;
  for (const auto& [figures, variants] : gathering.faulty) {
    doubts.push_back(caution_on_old_records(figures, {variants.begin(), variants.end()}));
  }
  for (const auto& [method, paths] : folders) {
    if (paths.size() > 1) {
      doubts.push_back(
          printable(fmt::format("The method {} stands for several folders: {}. Unless one was "
                                "moved, its figures mix different systems.",
                                method, first_few({paths.begin(), paths.end()}))));
    }
  }
  return doubts;
}

/// Of all the folders, with no results counted yet.
std::vector<Call> calls_of(const std::vector<RunFolder>& folders) {
  std::vector<Call> calls;
  for (const RunFolder& folder : folders) {
    for (Call call : folder.manifest.calls) {
      call.results = 0;
      if (std::ranges::none_of(calls, [&](const Call& known) {
            return known.id == call.id && known.provenance == call.provenance;
          })) {
        calls.push_back(std::move(call));
      }
    }
  }
  return calls;
}

/// What the report shows of tuning and of times.
void add_studies(Results& results) {
  ReportData& report = results.report;
  report.tuning = results.manifest.tuning;
  report.times = results.manifest.times;
  if (report.tuning) {
    report.run.tuning = tuning_note(*report.tuning, report.analysis);
    std::ranges::move(doubts_about_tuning(*report.tuning), std::back_inserter(results.doubts));
    std::ranges::move(doubts_about_leaks(*report.tuning, results.manifest.clips),
                      std::back_inserter(results.doubts));
    for (const std::string& failure : report.tuning->failures) {
      results.failures.push_back("in tuning, " + failure);
    }
  }
  if (report.times) {
    std::ranges::move(doubts_about_times(*report.times, report.sheet),
                      std::back_inserter(report.warnings));
  }
}

}  // namespace

Results gather_results(const std::vector<RunFolder>& folders) {
  require_one_experiment(folders);
  const Manifest& first = folders.front().manifest;
  Results results;
  // Times belong to one call on one machine, so a merge has none.
  results.manifest = {first.config,
                      calls_of(folders),
                      first.variants,
                      {},
                      folders_read(folders),
                      first.tuning,
                      folders.size() == 1 ? first.times : std::nullopt};
  ReportData& report = results.report;
  report.sheet.variants = first.variants;

  std::map<std::string, std::vector<ClipSource>> clips;
  for (const auto& [path, manifest] : folders) {
    for (const ManifestClip& clip : manifest.clips) {
      clips[clip.name].push_back({&path, &clip});
    }
  }
  Gathering gathering;
  for (std::size_t variant = 0; variant < first.variants.size(); ++variant) {
    gathering.labels.push_back(report.sheet.short_label(variant));
  }
  for (const auto& [name, sources] : clips) {
    add_clip(results, name, sources, gathering);
  }
  std::ranges::stable_sort(results.manifest.calls, {}, &Call::date);
  results.failures = gathering.failures.by_clip(first.variants.size());
  results.gaps = gathering.gaps.by_clip(first.variants.size());
  report.warnings = gathering.warnings.condensed(first.variants.size(), clips.size());
  report.analysis = read_analysis(first.config, first.variants);
  report.requested_tables = read_tables(first.config, first.variants);
  std::ranges::transform(report.sheet.clips, std::back_inserter(report.sheet.songs),
                         layout_of(first.config).song_of);
  report.run = describe_run({first.config, report.analysis, report.sheet,
                             gathering.making.settings(first.variants.size())});
  results.doubts = doubts_about(gathering, results.manifest.merged_folders);
  if (const std::string mixed = caution_on_builds(results.manifest.calls); !mixed.empty()) {
    results.doubts.push_back(mixed);
  }
  add_studies(results);
  std::ranges::copy(results.doubts, std::back_inserter(report.run.cautions));
  std::ranges::copy(report.run.cautions, std::back_inserter(report.warnings));
  report.problems = results.failures;
  report.problems.insert(report.problems.end(), results.gaps.begin(), results.gaps.end());
  report.settings = to_text({{"config", first.config}, {"calls", results.manifest.calls}});
  return results;
}

Results read_results(const std::vector<std::filesystem::path>& folders) {
  std::vector<RunFolder> runs;
  runs.reserve(folders.size());
  for (const std::filesystem::path& folder : folders) {
    runs.push_back({folder, read_manifest(folder)});
  }
  return gather_results(runs);
}

}  // namespace qpcp
