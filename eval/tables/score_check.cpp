#include "eval/tables/score_check.hpp"

#include <fmt/format.h>
#include <cmath>
#include <set>

#include "eval/tables/figures.hpp"
#include "qpcp/io/number.hpp"
#include "qpcp/tables/csv.hpp"

namespace qpcp {
namespace {

struct Deviation {
  std::size_t clips = 0;
  std::size_t scores = 0;
  double largest = 0;
  std::string place;

  void add(double difference, const std::string& where) {
    ++scores;
    if (std::abs(difference) > largest) {
      largest = std::abs(difference);
      place = where;
    }
  }
};

/// Replaces one source's stored scores by the fresh ones.
void replace_scores(Scores& stored, const Scores& fresh, const std::string& where,
                    Deviation& deviation) {
  for (const Metric& metric : kAllMetrics) {
    double& old = stored.*metric.value;
    const double now = fresh.*metric.value;
    // Earlier releases lack some of the whole-track figures.
    if (std::isnan(old) && (std::isnan(now) || metric.kind != MetricKind::bss_eval)) {
      continue;
    }
    const double rounded = parse_number(csv_number(now)).value_or(kUndefined);
    const double difference = rounded == old ? 0 : rounded - old;
    deviation.add(std::isnan(difference) ? HUGE_VAL : difference,
                  fmt::format("{} {}", where, metric.name));
    old = rounded;
  }
}

void replace_row(ScoreRow& stored, const ScoreRow& fresh, const std::string& clip,
                 Deviation& deviation) {
  ++deviation.clips;
  if (csv_number(stored.seconds) != csv_number(fresh.seconds)) {  // It weights the means.
    deviation.add(HUGE_VAL, clip + ", its length");
  }
  for (const auto& [source, origin] : stored.origins) {
    const auto* const half = std::ranges::find(kSourceNames, source);
    const Scores* scores = fresh.find(source);
    replace_scores(half == kSourceNames.end() ? stored.stems[source]
                                              : stored.sources[half - kSourceNames.begin()],
                   scores == nullptr ? Scores{} : *scores, fmt::format("{}, {}", clip, source),
                   deviation);
  }
}

/// scores.csv does not say which stems the mean over sources is of.
void mark_averaged_stems(ScoreSheet& stored, const ScoreSheet& fresh) {
  std::set<std::pair<std::string, std::string>> averaged;
  for (const ScoreRow& row : fresh.rows) {
    for (const auto& [source, origin] : row.origins) {
      if (origin.in_mean) {
        averaged.emplace(fresh.variants[row.variant].label(), source);
      }
    }
  }
  for (ScoreRow& row : stored.rows) {
    for (auto& [source, origin] : row.origins) {
      origin.in_mean = averaged.contains({stored.variants[row.variant].label(), source});
    }
  }
}

std::vector<std::string> changed_verdicts(const ScoreSheet& sheet, const Analysis& before,
                                          const Analysis& after) {
  const std::vector<std::string> sources = sheet.sources();
  std::vector<std::string> changes;
  for (const TestResult& test : before.tests) {
    const Hypothesis& claim = test.hypothesis;
    const SummaryCell* cell =
        find_cell(after, sources, claim.variant, sources[test.source], test.metric.name);
    Verdict now = Verdict::untested;
    for (const auto& [other, verdict] :
         cell == nullptr ? decltype(cell->verdicts){} : cell->verdicts) {
      now = other.baseline == claim.baseline ? verdict : now;
    }
    if (now != test.verdict()) {
      changes.push_back(fmt::format(
          "{} > {} in {} of {} was '{}' and is now '{}'", sheet.short_label(claim.variant),
          sheet.short_label(claim.baseline), test.metric.label(), sources[test.source],
          csv_verdict(test.verdict()), csv_verdict(now)));
    }
  }
  return changes;
}

}  // namespace

ScoreCheck check_scores(ScoreSheet stored, const ScoreSheet& fresh, TestFamily family,
                        const AnalysisOptions& options) {
  mark_averaged_stems(stored, fresh);
  const Analysis before = analyse(stored, family, options);
  std::map<std::pair<std::string, std::string>, const ScoreRow*> fresh_rows;
  for (const ScoreRow& row : fresh.rows) {
    fresh_rows[{fresh.clips[row.clip], fresh.variants[row.variant].label()}] = &row;
  }
  const std::set<std::string> fresh_clips(fresh.clips.begin(), fresh.clips.end());

  ScoreCheck check;
  std::vector<Deviation> deviations(stored.variants.size());
  for (ScoreRow& row : stored.rows) {
    const std::string& clip = stored.clips[row.clip];
    if (const ScoreRow* again = fresh_rows[{clip, stored.variants[row.variant].label()}]) {
      replace_row(row, *again, clip, deviations[row.variant]);
    } else if (fresh_clips.contains(clip)) {
      check.unchecked.push_back(fmt::format("{} ({})", clip, stored.short_label(row.variant)));
    }
  }
  check.table = {
      "Computed again", {"Method", "Where", "Clips", "Largest difference, dB"}, 2, {}, {}};
  for (std::size_t variant = 0; variant < deviations.size(); ++variant) {
    const auto& [clips, scores, largest, place] = deviations[variant];
    const std::string label = stored.short_label(variant);
    check.table.rows.push_back({{label},
                                {place},
                                {std::to_string(clips)},
                                {format_decibels(clips == 0 ? kUndefined : largest, 6)}});
    check.scores += scores;
    if (largest > check.largest_difference) {
      check.largest_difference = largest;
      check.largest_place = fmt::format("{}, by {}", place, label);
    }
  }
  check.tests = before.tests.size();
  check.changed_daggers = changed_verdicts(stored, before, analyse(stored, family, options));
  return check;
}

}  // namespace qpcp
