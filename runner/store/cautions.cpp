#include "runner/store/cautions.hpp"

#include <fmt/format.h>
#include <cmath>
#include <set>

#include "qpcp/io/text.hpp"
#include "runner/config/names.hpp"

// Each function that gives one caution gives an empty text if there is no cause for it.

namespace qpcp {
namespace {

/// The names of the methods whose role and settings this holds for.
template <typename Predicate>
std::string methods_that(const StoredRun& run, const Predicate& holds) {
  std::vector<std::string> names;
  for (std::size_t index = 0; index < run.settings.size(); ++index) {
    const Variant& variant = run.sheet.variants[index];
    if (const Json& settings = run.settings[index];
        !settings.is_null() && holds(variant.role, settings.flatten()) &&
        std::ranges::count(names, variant.method) == 0) {
      names.push_back(variant.method);
    }
  }
  return join(names, ", ");
}

bool fades_edges(const StoredRun& run) {
  return run.config["protocol"]["edges"].get<Edges>() == Edges::whole_frames;
}

bool is_levelled(const StoredRun& run) {
  return run.config["protocol"]["level"].get<Level>() == Level::normalised;
}

std::string on_level(const StoredRun& run) {
  // A function that follows the protocol's STFT is meant to be treated as PCP is.
  const std::string outside = methods_that(run, [](Role role, const Json& settings) {
    return role == Role::external && !settings.contains("/protocol/edges");
  });
  if (outside.empty() || !is_levelled(run)) {
    return "";
  }
  return fmt::format(
      "The estimates of {} were levelled: protocol.level = normalised scales each to full scale "
      "and rounds it to 16 bits before BSS Eval, "
      "which can lower the image SDR and ISR by many dB, even of perfect ones. For figures that "
      "compare with museval's, use the protocol museval.",
      outside);
}

std::string on_edges(const StoredRun& run) {
  const auto with_edges = [&](bool has) {
    return methods_that(run, [&](Role, const Json& settings) {
      return settings.contains("/protocol/edges") == has;
    });
  };
  const std::string faded = with_edges(true);
  const std::string whole = with_edges(false);
  if (faded.empty() || whole.empty() || !fades_edges(run)) {
    return "";
  }
  return fmt::format(
      "protocol.edges = whole_frames fades the ends of the estimates of {}, but not of {}, so the "
      "same algorithm scores higher among the latter. To treat all alike, set protocol.edges to "
      "padded.",
      faded, whole);
}

std::string on_mixing(const StoredRun& run) {
  const std::string saved = methods_that(run, [](Role, const Json& settings) {
    return settings.value("/method/name", Json()) == "estimates";
  });
  const Mixing mixing = run.config["protocol"]["mixing"];
  if (saved.empty() || mixing == Mixing::as_recorded) {
    return "";
  }
  return fmt::format(
      "protocol.mixing = {} remixes the sources, so the estimates of {} must be made "
      "from that mixture and not from the recorded one. For the recorded one, set protocol.mixing "
      "to as_recorded.",
      name_of(mixing), saved);
}

std::string on_criteria(const ScoreSheet& sheet) {
  const std::vector<std::string> left_out = sheet.clips_left_out();
  if (left_out.empty()) {
    return "";
  }
  return fmt::format(
      "Mono clips are scored as sources and stereo clips as images, and those figures do not "
      "compare. Averages and tests are of the {}, and leave out {} ({}). To score all alike, set "
      "protocol.criteria to images.",
      sheet.criteria(),
      counted(left_out.size(), sheet.criteria() == "images" ? "mono clip" : "stereo clip"),
      first_few(left_out));
}

std::string on_unit(const AnalysisOptions& options, const ScoreSheet& sheet) {
  const std::size_t songs = std::set(sheet.songs.begin(), sheet.songs.end()).size();
  if (songs == sheet.songs.size() || options.unit != Unit::clip ||
      hypotheses_for(sheet.variants, options.comparisons).empty()) {
    return "";
  }
  return fmt::format(
      "The {} clips are from {}. Clips of one song are not independent, so the tests and "
      "intervals overstate the evidence. To test by song, set protocol.unit to song.",
      sheet.songs.size(), counted(songs, "song"));
}

std::string on_references(const ScoreSheet& sheet) {
  std::set<std::string> unlike;
  std::map<std::pair<std::size_t, std::string>, std::string> references;
  for (const ScoreRow& row : sheet.rows) {
    for (const auto& [source, origin] : row.origins) {
      if (!origin.reference.empty() &&
          references.try_emplace({row.clip, source}, origin.reference).first->second !=
              origin.reference) {
        unlike.insert(source);
      }
    }
  }
  if (unlike.empty()) {
    return "";
  }
  return fmt::format(
      "On some clips the methods have different references for {}, so those figures do not "
      "compare, and tests leave them out. scores.csv names the files.",
      join({unlike.begin(), unlike.end()}, ", "));
}

/// A claim that the config names is meant for each of its method's sources. Any other is content
/// with one, since PCP has no drums.
std::string on_untested(const AnalysisOptions& options, const ScoreSheet& sheet) {
  const ScoreIndex scores(sheet);
  std::vector<std::string> claims;
  for (const Hypothesis& claim : hypotheses_for(sheet.variants, options.comparisons)) {
    const std::vector<std::size_t>& wanted = scores.sources_of(claim.variant);
    const std::vector<std::size_t> shared = scores.sources_of(claim.variant, claim.baseline);
    std::vector<std::string> untested;
    for (const std::size_t source : wanted) {
      const auto is_tested = [&](const Metric& metric) {
        // Sides that score alike on every clip are a tie, which needs no test.
        const PairedTest test = test_of(scores, claim, source, metric, options).test;
        return !std::isnan(test.p) || (test.n > 1 && std::abs(test.mean_difference) < 1e-6);
      };
      if (std::ranges::count(shared, source) == 0 || std::ranges::none_of(kMetrics, is_tested)) {
        untested.push_back(scores.sources()[source]);
      }
    }
    if (untested.size() == wanted.size() || (!untested.empty() && !options.comparisons.empty())) {
      claims.push_back(fmt::format("{} > {} ({})", sheet.short_label(claim.variant),
                                   sheet.short_label(claim.baseline), join(untested, ", ")));
    }
  }
  if (claims.empty() || sheet.rows.empty()) {
    return "";
  }
  return fmt::format(
      "No test could be made of {}. A test needs two {} on which both sides have the source, and "
      "differences that vary.",
      first_few(claims), options.unit == Unit::song ? "songs" : "clips");
}

/// Records of earlier builds are used again, and lack the metrics that came later.
std::string on_older_records(const ScoreSheet& sheet) {
  std::vector<std::string> labels;
  for (const Metric& metric : sheet.all_metrics()) {
    const auto lacks = [&](const ScoreRow& row) {
      // A voice that has an NSDR has every whole-track figure defined.
      const Scores* voice = row.find(std::string(kSourceNames[kVoice]));
      return voice != nullptr && !std::isnan(voice->nsdr) && std::isnan(voice->*metric.value);
    };
    if (metric.kind != MetricKind::bss_eval && metric.in_decibels() &&
        std::ranges::any_of(sheet.rows, lacks)) {
      labels.emplace_back(metric.label());
    }
  }
  if (labels.empty()) {
    return "";
  }
  return fmt::format(
      "Some records are from a build without {}, so those figures are of fewer clips. For all of "
      "them, run into a new folder.",
      join(labels, ", "));
}

}  // namespace

std::vector<std::string> cautions_for(const StoredRun& run) {
  std::vector<std::string> cautions{on_level(run),
                                    on_edges(run),
                                    on_mixing(run),
                                    on_criteria(run.sheet),
                                    on_unit(run.analysis, run.sheet),
                                    on_references(run.sheet),
                                    on_untested(run.analysis, run.sheet),
                                    on_older_records(run.sheet)};
  std::erase(cautions, "");
  return cautions;
}

std::string caution_on_builds(const std::vector<Call>& calls) {
  std::map<std::string, std::size_t> results;
  for (const Call& call : calls) {
    if (call.results > 0) {  // The run.json of an earlier format tells only of its last call.
      results[call.id.empty() ? "a release that did not mark its records"
                              : build_named_by(call.provenance)] += call.results;
    }
  }
  if (results.size() < 2) {
    return "";
  }
  std::vector<std::string> shares;
  shares.reserve(results.size());
  for (const auto& [build, count] : results) {
    shares.push_back(fmt::format("{} by {}", count, build));
  }
  return fmt::format(
      "The results are from different builds of qpcp: {}. `qpcp repeat` checks them all with one.",
      first_few(shares));
}

std::vector<std::string> doubts_about_leaks(const Tuning& tuning,
                                            const std::vector<ManifestClip>& clips) {
  const auto title_of = [](const std::string& clip) {
    return folded(clip.substr(clip.rfind('/') + 1));
  };
  const auto contents_of = [](const InputHashes& files) {
    std::set<std::string> hashes;
    for (const auto& [name, hash] : files) {
      if (!name.starts_with('(')) {  // Such as labels and estimates.
        hashes.insert(hash);
      }
    }
    return join({hashes.begin(), hashes.end()}, " ");
  };
  std::map<std::string, std::string> tuned_on;  // By title, and by contents.
  for (const auto& [name, files] : tuning.clips) {
    tuned_on.insert({{title_of(name), name}, {contents_of(files), name}});
  }
  tuned_on.erase("");
  std::vector<std::string> pairs;
  for (const ManifestClip& clip : clips) {
    for (const std::string& mark : {contents_of(clip.inputs), title_of(clip.name)}) {
      if (tuned_on.contains(mark)) {
        pairs.push_back(fmt::format("{} and {}", clip.name, tuned_on[mark]));
        break;
      }
    }
  }
  if (pairs.empty()) {
    return {};
  }
  return {
      fmt::format("Some test clips have the title or the very files of a tuning clip: {}. If "
                  "they are one song, the figures are optimistic; leave one of each out.",
                  first_few(pairs))};
}

std::string oracle_handicap(const StoredRun& run) {
  std::vector<std::string> causes;
  if (fades_edges(run)) {
    causes.emplace_back("protocol.edges = whole_frames fades their ends");
  }
  if (is_levelled(run) && run.sheet.criteria() != "sources") {
    causes.emplace_back("protocol.level = normalised changes their gains");
  }
  return join(causes, ", and ");
}

std::string wrong_figures_in(const Record& record) {
  const auto setting = [&](const std::string& path) {
    const Json::json_pointer pointer("/settings" + path);
    return record.identity.contains(pointer) ? record.identity.at(pointer) : Json();
  };
  const auto is = [&](const char* path, const char* value) { return setting(path) == value; };
  const Json version = setting("/stems/version");  // The first was left out of the keys.
  if (!(is("/layout", "ikala") || is("/layout", "mir1k")) || !(version.is_null() || version == 1) ||
      !is("/protocol/mixing", "as_recorded") || is("/method/name", "scores")) {
    return "";
  }
  if (is("/method/name", "estimates")) {  // Only a part that had no file came from the mixture.
    const bool derived = std::ranges::any_of(record.origins, [](const auto& source) {
      return source.second.estimate.starts_with("mixture -");
    });
    return derived ? "all figures of the part that had no file" : "";
  }
  const bool by_gain = record.criteria != "sources" && is("/protocol/level", "untouched");
  return by_gain ? "NSDR, SDR, ISR, global SDR and MDX SDR" : "global SDR and MDX SDR";
}

std::string caution_on_old_records(const std::string& figures,
                                   const std::vector<std::string>& variants) {
  return fmt::format(
      "Wrong for {}: {}. These records are from a release that gave methods half the sum of a "
      "karaoke file's channels, "
      "so that a perfect separator scored 6.02 dB. The other figures hold. Run the config again to "
      "correct them.",
      first_few(variants), figures);
}

}  // namespace qpcp
