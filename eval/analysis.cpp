#include "qpcp/eval/analysis.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <span>
#include <tuple>

#include "eval/hypotheses.hpp"

namespace qpcp {
namespace {

/// Two variants differ in a gain by as much as in its figure, so it shares that figure's tests.
/// Only the paper's NSDR has tests of its own.
std::string_view tested_as(const Metric& metric) {
  return metric.gain_in == nullptr || metric.kind == MetricKind::bss_eval
             ? metric.name
             : std::ranges::find(kAllMetrics, metric.gain_in, &Metric::value)->name;
}

std::vector<TestResult> run_tests(const ScoreIndex& scores, TestFamily family,
                                  const std::vector<Hypothesis>& hypotheses,
                                  const AnalysisOptions& options) {
  const ScoreSheet& sheet = scores.sheet();
  std::vector<Metric> metrics =
      options.tested == Tested::all ? sheet.all_metrics() : sheet.metrics();
  std::erase_if(metrics, [&](const Metric& metric) {
    return !options.tests(metric) || tested_as(metric) != metric.name;
  });
  const std::vector<std::size_t> in_cell = options.comparisons.empty()
                                               ? claims_in_cells(sheet.variants, hypotheses)
                                               : std::vector(hypotheses.size(), hypotheses.size());
  std::vector<TestResult> tests;
  for (std::size_t claim = 0; claim < hypotheses.size(); ++claim) {
    const Hypothesis& hypothesis = hypotheses[claim];
    for (const std::size_t source : scores.sources_of(hypothesis.variant, hypothesis.baseline)) {
      for (const Metric& metric : metrics) {
        tests.push_back(test_of(scores, hypothesis, source, metric, options));
        tests.back().family_size = in_cell[claim];
      }
    }
  }
  for (TestResult& test : tests) {
    test.family_size = family == TestFamily::cell ? test.family_size : tests.size();
  }
  return tests;
}

SummaryCell summarise(const ScoreIndex& scores, std::size_t variant, std::size_t source,
                      const Metric& metric, const AnalysisOptions& options) {
  const std::vector<double> values = scores.column(variant, source, metric);
  const MeanEstimate plain = plain_mean(values);
  // A song's mean goes into the mean, and its median into the median.
  const auto songs_by = [&](Average average) {
    return by_unit(scores, values, {.average = average, .unit = options.unit});
  };
  const UnitSample means = songs_by(Average::mean);
  return {.variant = variant,
          .source = source,
          .metric = metric,
          .estimate = weighted_mean(means.values, means.lengths),
          .median = median_interval(songs_by(Average::median).values),
          .plain_mean = plain.mean,
          .clips = plain.n};
}

/// A mean of medians has no interval. That of a mean of means has the width of the clips' means.
void average_over_sources(const ScoreIndex& scores, const AnalysisOptions& options,
                          SummaryCell& cell) {
  const std::vector<std::size_t>& sources = scores.averaged(cell.variant);
  const double share = 1 / static_cast<double>(sources.size());
  cell.estimate.mean = cell.plain_mean = sources.empty() ? kUndefined : 0;
  cell.median = {cell.plain_mean};
  for (const std::size_t source : sources) {
    const SummaryCell own = summarise(scores, cell.variant, source, cell.metric, options);
    cell.estimate.mean += share * own.estimate.mean;
    cell.median.value += share * own.median.value;
    cell.plain_mean += share * own.plain_mean;
  }
}

void add_verdicts(Analysis& analysis) {
  std::map<std::tuple<std::size_t, std::size_t, std::size_t, std::string_view>, const TestResult*>
      results;
  for (const TestResult& test : analysis.tests) {
    results[{test.hypothesis.variant, test.hypothesis.baseline, test.source, test.metric.name}] =
        &test;
  }
  const std::size_t of_a_variant = analysis.source_count * analysis.metric_count;
  for (const Hypothesis& claim : analysis.hypotheses) {
    for (SummaryCell& cell :
         std::span(analysis.cells).subspan(claim.variant * of_a_variant, of_a_variant)) {
      const TestResult* result =
          results[{claim.variant, claim.baseline, cell.source, tested_as(cell.metric)}];
      if (analysis.options.tests(cell.metric)) {
        cell.verdicts.emplace_back(claim,
                                   result != nullptr ? result->verdict() : Verdict::untested);
        (claim.kind == Hypothesis::Kind::method ? cell.dagger : cell.double_dagger) |=
            result != nullptr && !result->significant();
      }
    }
  }
}

}  // namespace

UnitSample by_unit(const ScoreIndex& scores, std::vector<double> by_clip,
                   const AnalysisOptions& options) {
  const ScoreSheet& sheet = scores.sheet();
  UnitSample clips{sheet.clips, std::move(by_clip), scores.lengths()};
  if (options.unit == Unit::clip || sheet.songs.empty()) {
    return clips;
  }
  std::map<std::string, UnitSample> by_song;
  for (std::size_t clip = 0; clip < clips.values.size(); ++clip) {
    UnitSample& song = by_song[sheet.songs.at(clip)];
    if (!std::isnan(clips.values[clip])) {
      song.values.push_back(clips.values[clip]);
      song.lengths.push_back(clips.lengths[clip]);
    }
  }
  UnitSample songs;
  for (const auto& [name, song] : by_song) {
    songs.names.push_back(name);
    songs.values.push_back(options.average == Average::mean
                               ? weighted_mean(song.values, song.lengths).mean
                               : quantile(song.values, 0.5));
    songs.lengths.push_back(std::reduce(song.lengths.begin(), song.lengths.end()));
  }
  return songs;
}

double average_of(const ScoreIndex& scores, std::vector<double> by_clip,
                  const AnalysisOptions& options) {
  const UnitSample sample = by_unit(scores, std::move(by_clip), options);
  return options.average == Average::mean ? weighted_mean(sample.values, sample.lengths).mean
                                          : quantile(sample.values, 0.5);
}

void keep_shared_clips(std::vector<std::vector<double>>& columns) {
  const auto undefined = [](double value) { return std::isnan(value); };
  std::vector<bool> lacking;
  for (const std::vector<double>& column : columns) {
    lacking.resize(column.size());
    if (!std::ranges::all_of(column, undefined)) {
      for (std::size_t clip = 0; clip < column.size(); ++clip) {
        lacking[clip] = lacking[clip] || undefined(column[clip]);
      }
    }
  }
  for (std::vector<double>& column : columns) {
    for (std::size_t clip = 0; clip < column.size(); ++clip) {
      column[clip] = lacking[clip] ? kUndefined : column[clip];
    }
  }
}

TestResult test_of(const ScoreIndex& scores, const Hypothesis& hypothesis, std::size_t source,
                   const Metric& metric, const AnalysisOptions& options) {
  const auto paired_test = options.average == Average::mean ? paired_t_test : signed_rank_test;
  std::vector<double> gains =
      by_unit(scores, scores.gains(hypothesis.variant, hypothesis.baseline, source, metric),
              options)
          .values;
  const PairedTest test = paired_test(gains);
  std::ranges::transform(gains, gains.begin(), std::negate<>());
  return {hypothesis, source, metric, test, 1, paired_test(gains).p, plain_mean(gains).margin};
}

Verdict TestResult::verdict() const {
  if (std::isnan(test.p) || significant()) {
    return significant() ? Verdict::higher : Verdict::untested;
  }
  return opposite_p * static_cast<double>(family_size) < kSignificanceLevel ? Verdict::lower
                                                                            : Verdict::tie;
}

Interval SummaryCell::interval(Average average) const {
  const auto [n, mean, margin] = estimate;
  return average == Average::mean ? Interval{mean, mean - margin, mean + margin} : median;
}

double TestResult::adjusted_p() const {
  return std::isnan(test.p) ? kUndefined : std::min(1.0, test.p * static_cast<double>(family_size));
}

Analysis analyse(const ScoreSheet& sheet, TestFamily family) {
  return analyse(sheet, family, {});
}

Analysis analyse(const ScoreSheet& sheet, TestFamily family, const AnalysisOptions& options) {
  const std::vector<Metric> metrics = sheet.all_metrics();
  const ScoreIndex scores(sheet);
  const std::size_t sources = scores.sources().size();
  const std::vector<Hypothesis> hypotheses = hypotheses_for(sheet.variants, options.comparisons);
  Analysis analysis{
      {},     run_tests(scores, family, hypotheses, options), metrics.size(), hypotheses, options,
      sources};
  for (std::size_t variant = 0; variant < sheet.variants.size(); ++variant) {
    for (std::size_t source = 0; source < sources; ++source) {
      for (const Metric& metric : metrics) {
        SummaryCell cell = summarise(scores, variant, source, metric, options);
        if (scores.is_mean(source)) {
          average_over_sources(scores, options, cell);
        }
        analysis.cells.push_back(cell);
      }
    }
  }
  add_verdicts(analysis);
  return analysis;
}

}  // namespace qpcp
