#include "runner/store/cautions.hpp"

#include <fmt/format.h>
#include <cmath>
#include <set>

#include "qpcp/io/text.hpp"
#include "runner/config/names.hpp"

// Each function that gives one caution gives an empty text if there is no cause for it.

namespace qpcp {
namespace {

/// The names of the methods that this holds for.
template <typename Predicate>
std::string methods_that(const Experiment& experiment, const Predicate& holds) {
  std::vector<std::string> names;
  for (const VariantPlan& variant : experiment.variants) {
    if (holds(*variant.implementation) && std::ranges::count(names, variant.method) == 0) {
      names.push_back(variant.method);
    }
  }
  return join(names, ", ");
}

bool fades_edges(const Experiment& experiment) {
  return experiment.config["protocol"]["edges"].get<Edges>() == Edges::whole_frames;
}

std::string on_level(const Experiment& experiment) {
  const std::string outside = methods_that(experiment, std::mem_fn(&Method::named_by_user));
  if (outside.empty() || experiment.level != Level::normalised) {
    return "";
  }
  return fmt::format(
      "The estimates of {} were levelled: protocol.level = normalised scales each to full scale "
      "and rounds it to 16 bits before BSS Eval, "
      "which can lower the image SDR and ISR by many dB, even of perfect ones. For figures that "
      "compare with museval's, use the protocol museval.",
      outside);
}

std::string on_edges(const Experiment& experiment) {
  const std::string faded =
      methods_that(experiment, [](const Method& m) { return m.uses != Uses::nothing; });
  const std::string whole =
      methods_that(experiment, [](const Method& m) { return m.uses == Uses::nothing; });
  if (faded.empty() || whole.empty() || !fades_edges(experiment)) {
    return "";
  }
  return fmt::format(
      "protocol.edges = whole_frames fades the ends of the estimates of {}, but not of {}, so the "
      "same algorithm scores higher among the latter. To treat all alike, set protocol.edges to "
      "padded.",
      faded, whole);
}

std::string on_mixing(const Experiment& experiment) {
  const std::string saved =
      methods_that(experiment, [](const Method& m) { return m.clip_files != nullptr; });
  if (saved.empty() || experiment.load.mixing != Mixing::equal_energy) {
    return "";
  }
  return fmt::format(
      "protocol.mixing = equal_energy remixes the sources, so the estimates of {} must be made "
      "from that mixture and not from the recorded one. For the recorded one, set protocol.mixing "
      "to as_recorded.",
      saved);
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

std::string on_unit(const Experiment& experiment, const ScoreSheet& sheet) {
  const std::size_t songs = std::set(sheet.songs.begin(), sheet.songs.end()).size();
  if (songs == sheet.songs.size() || experiment.analysis.unit != Unit::clip ||
      hypotheses_for(sheet.variants, experiment.analysis.comparisons).empty()) {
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
std::string on_untested(const Experiment& experiment, const ScoreSheet& sheet) {
  const AnalysisOptions& options = experiment.analysis;
  const std::vector<std::string> sources = sheet.sources();
  std::vector<std::string> claims;
  for (const Hypothesis& claim : hypotheses_for(sheet.variants, options.comparisons)) {
    const std::vector<std::size_t> wanted = sheet.sources_of(claim.variant);
    const std::vector<std::size_t> shared = sheet.sources_of(claim.variant, claim.baseline);
    std::vector<std::string> untested;
    for (const std::size_t source : wanted) {
      const auto is_tested = [&](const Metric& metric) {
        return !std::isnan(test_of(sheet, claim, source, metric, options).test.p);
      };
      if (std::ranges::count(shared, source) == 0 || std::ranges::none_of(kMetrics, is_tested)) {
        untested.push_back(sources[source]);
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

}  // namespace

std::vector<std::string> cautions_for(const Experiment& experiment, const ScoreSheet& sheet) {
  std::vector<std::string> cautions{on_level(experiment),          on_edges(experiment),
                                    on_mixing(experiment),         on_criteria(sheet),
                                    on_unit(experiment, sheet),    on_references(sheet),
                                    on_untested(experiment, sheet)};
  std::erase(cautions, "");
  return cautions;
}

std::string oracle_handicap(const Experiment& experiment, const ScoreSheet& sheet) {
  std::vector<std::string> causes;
  if (fades_edges(experiment)) {
    causes.emplace_back("protocol.edges = whole_frames fades their ends");
  }
  if (experiment.level == Level::normalised && sheet.criteria() != "sources") {
    causes.emplace_back("protocol.level = normalised changes their gains");
  }
  return join(causes, ", and ");
}

std::string wrong_figures_in(const Record& record) {
  const Json settings = record.identity.value("settings", Json::object()).flatten();
  const auto is = [&](const char* path, const char* value) {
    return settings.value(path, Json()) == value;
  };
  if (!(is("/layout", "ikala") || is("/layout", "mir1k")) ||
      settings.value("/stems/version", Json(1)) != 1 || !is("/protocol/mixing", "as_recorded") ||
      is("/method/name", "scores")) {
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
