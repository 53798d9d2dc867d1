#include "qpcp/tables/csv.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <span>

#include "eval/tables/figures.hpp"
#include "qpcp/io/json.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

std::string csv_variant(const Variant& variant) {
  return join({csv_text(csv_method(variant)), variant.k_text(), csv_text(variant.refinement)}, ",");
}

std::string csv_probability(double p) {
  return std::isnan(p) ? "" : fmt::format("{:.6g}", p);
}

/// One for each baseline, in the order of tests.csv.
std::string csv_verdicts(const SummaryCell& cell) {
  std::vector<std::string> verdicts;
  for (const auto& [claim, verdict] : cell.verdicts) {
    verdicts.push_back(csv_verdict(verdict));
  }
  return verdicts.empty() ? csv_verdict(Verdict::untested) : join(verdicts, " ");
}

// These two put a comma before each field.

std::string csv_names(std::span<const Metric> metrics) {
  std::string fields;
  for (const Metric& metric : metrics) {
    fields += fmt::format(",{}", metric.name);
  }
  return fields;
}

std::string csv_figures(const Scores& scores, std::span<const Metric> metrics) {
  std::string fields;
  for (const Metric& metric : metrics) {
    fields += ',' + csv_number(scores.*metric.value);
  }
  return fields;
}

}  // namespace

std::string csv_number(double value) {
  return std::isnan(value) ? "" : fmt::format("{:.6f}", value);
}

std::string csv_verdict(Verdict verdict) {
  return std::array{"higher", "tie", "lower", "untested"}.at(static_cast<std::size_t>(verdict));
}

std::string csv_method(const Variant& variant) {
  return variant.tuned ? variant.method : variant.method + variant.point_text();
}

std::string csv_point(const GridPoint& point) {
  std::vector<std::string> members;
  for (const auto& [key, value] : point) {
    members.push_back(fmt::format("{}: {}", Json(key).dump(), value));
  }
  return csv_text('{' + join(members, ", ") + '}');
}

std::string csv_identity(const ScoreSheet& sheet, const ScoreRow& row) {
  return csv_text(sheet.clips[row.clip]) + ',' + csv_variant(sheet.variants[row.variant]);
}

std::string scores_csv(const ScoreSheet& sheet) {
  return scores_csv(sheet, "");
}

std::string scores_csv(const ScoreSheet& sheet, const std::string& tuned_on) {
  // Columns keep the places that they came in, so two runs of text columns part the figures.
  const std::span all(kAllMetrics);
  const std::array<std::span<const Metric>, 3> figures{all.first(5), all.subspan(5, 2),
                                                       all.subspan(7)};
  const bool has_grid =
      std::ranges::any_of(sheet.variants, [](const Variant& v) { return !v.point.empty(); });
  std::string csv = fmt::format("{},source{},seconds{},criteria,reference,estimate{},oracle{}\n",
                                kCsvIdentityHeader, csv_names(figures[0]), csv_names(figures[1]),
                                csv_names(figures[2]), has_grid ? ",settings,tuned_on" : "");
  const std::vector<std::string> sources = sheet.sources();
  for (const ScoreRow& row : sheet.rows) {
    const Variant& variant = sheet.variants[row.variant];
    const std::string of_grid =
        has_grid ? ',' + csv_point(variant.point) + ',' + csv_text(variant.tuned ? tuned_on : "")
                 : "";
    for (const std::string& source : sources) {
      if (const Scores* scores = row.find(source)) {
        csv += fmt::format("{},{}{},{}{},{},{},{}{},{}{}\n", csv_identity(sheet, row),
                           csv_text(source), csv_figures(*scores, figures[0]),
                           csv_number(row.seconds), csv_figures(*scores, figures[1]),
                           csv_text(row.criteria), csv_text(row.origin(source).reference),
                           csv_text(row.origin(source).estimate), csv_figures(*scores, figures[2]),
                           variant.role == Role::oracle, of_grid);
      }
    }
  }
  return csv;
}

std::string summary_csv(const ScoreSheet& sheet, const Analysis& analysis) {
  const Average average = analysis.options.average;
  std::string csv =
      "method,k,refinement,source,metric,n,mean,ci_low,ci_high,marks,median,average,plain_mean,"
      "verdicts,oracle\n";
  const ScoreIndex scores(sheet);
  const std::vector<std::string>& sources = scores.sources();
  for (const SummaryCell& cell : analysis.cells) {
    if (std::ranges::count(scores.sources_of(cell.variant), cell.source) == 0 ||
        (cell.metric.kind == MetricKind::pitch && cell.clips == 0)) {
      continue;
    }
    const Interval interval = cell.interval(average);
    Cell marks = figure_of(cell, sheet, analysis);
    marks.untested &= cell.dagger || cell.double_dagger;  // Here only a test has marks.
    csv += fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},{}\n",
                       csv_variant(sheet.variants[cell.variant]), csv_text(sources[cell.source]),
                       cell.metric.name, cell.estimate.n, csv_number(cell.estimate.mean),
                       csv_number(interval.low), csv_number(interval.high), marks_of(marks),
                       csv_number(cell.median.value), average == Average::mean ? "mean" : "median",
                       csv_number(cell.plain_mean), csv_verdicts(cell),
                       sheet.variants[cell.variant].role == Role::oracle);
  }
  return csv;
}

std::string tests_csv(const ScoreSheet& sheet, const Analysis& analysis) {
  std::string csv =
      "method,k,refinement,baseline,baseline_k,baseline_refinement,source,metric,n,"
      "mean_difference,t,p,family_size,p_adjusted,significant,median_difference,w,test,verdict,"
      "ci_low,ci_high\n";
  const std::vector<std::string> sources = sheet.sources();
  for (const TestResult& result : analysis.tests) {
    const PairedTest& test = result.test;
    csv += fmt::format(
        "{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{},{}\n",
        csv_variant(sheet.variants[result.hypothesis.variant]),
        csv_variant(sheet.variants[result.hypothesis.baseline]), csv_text(sources[result.source]),
        result.metric.name, test.n, csv_number(test.mean_difference), csv_number(test.t),
        csv_probability(test.p), result.family_size, csv_probability(result.adjusted_p()),
        std::isnan(test.p) ? "" : fmt::format("{}", result.significant()),
        csv_number(test.median_difference), csv_number(test.w),
        analysis.options.average == Average::mean ? "t" : "wilcoxon", csv_verdict(result.verdict()),
        csv_number(test.mean_difference - result.margin),
        csv_number(test.mean_difference + result.margin));
  }
  return csv;
}

}  // namespace qpcp
