#include "qpcp/eval/analysis.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <span>
#include <stdexcept>
#include <tuple>

#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

bool same_setting(const Variant& a, const Variant& b) {
  return a.k == b.k && a.refinement == b.refinement;
}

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
  std::erase_if(metrics, [](const Metric& metric) { return tested_as(metric) != metric.name; });
  // A method that has no k or refinement joins its baseline's cell.
  const auto cell_of = [&](const Hypothesis& hypothesis) -> const Variant& {
    const Variant& variant = sheet.variants[hypothesis.variant];
    return variant.k ? variant : sheet.variants[hypothesis.baseline];
  };
  std::vector<TestResult> tests;
  for (const Hypothesis& hypothesis : hypotheses) {
    const auto in_cell =
        std::count_if(hypotheses.begin(), hypotheses.end(), [&](const auto& other) {
          return !options.comparisons.empty() || same_setting(cell_of(hypothesis), cell_of(other));
        });
    for (const std::size_t source : scores.sources_of(hypothesis.variant, hypothesis.baseline)) {
      for (const Metric& metric : metrics) {
        tests.push_back(test_of(scores, hypothesis, source, metric, options));
        tests.back().family_size = in_cell;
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

/// The variants that one side of a comparison stands for.
struct ComparedSide {
  ComparedSide(const std::vector<Variant>& variants, const std::string& name) {
    std::vector<std::string> labels;
    for (std::size_t index = 0; index < variants.size(); ++index) {
      const Variant& variant = variants[index];
      labels.push_back(variant.label());
      if (name == "*" || variant.method == name || labels.back() == name) {
        members.push_back(index);
        one_k = one_k && variant.k == variants[members[0]].k;
        one_refinement = one_refinement && variant.refinement == variants[members[0]].refinement;
      }
    }
    if (members.empty()) {
      throw std::invalid_argument(
          fmt::format("'{}' is neither a method of this run nor one of its variants: {}", name,
                      join(labels, "; ")));
    }
  }

  std::vector<std::size_t> members;
  bool one_k = true;
  bool one_refinement = true;
};

void add_hypotheses(const std::vector<Variant>& variants, const NamedComparison& comparison,
                    std::vector<Hypothesis>& hypotheses) {
  const ComparedSide upper(variants, comparison.method);
  const ComparedSide lower(variants, comparison.baseline);
  bool paired = false;
  for (const std::size_t a : upper.members) {
    for (const std::size_t b : lower.members) {
      if (a == b || !(upper.one_k || lower.one_k || variants[a].k == variants[b].k) ||
          !(upper.one_refinement || lower.one_refinement ||
            variants[a].refinement == variants[b].refinement)) {
        continue;
      }
      paired = true;
      if (std::none_of(hypotheses.begin(), hypotheses.end(), [&](const Hypothesis& known) {
            return known.variant == a && known.baseline == b;
          })) {
        hypotheses.push_back({Hypothesis::Kind::method, a, b});
      }
    }
  }
  if (!paired) {
    throw std::invalid_argument(
        fmt::format("'{}' and '{}' have no two variants of one k and refinement", comparison.method,
                    comparison.baseline));
  }
}

/// For each variant of the paper's methods, the next of them at its k and refinement, if any.
std::vector<std::optional<std::size_t>> successors(const std::vector<Variant>& variants) {
  static constexpr std::array<std::string_view, 3> kPapersOrder{"real", "complex", "quaternion"};
  std::vector<std::size_t> order(variants.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](std::size_t index) { return variants[index].role != Role::pcp; });
  std::ranges::stable_sort(order, {}, [&](std::size_t index) {
    const Variant& variant = variants[index];
    return std::tuple(variant.k, std::string_view(variant.refinement),
                      std::ranges::find(kPapersOrder, variant.method));
  });
  std::vector<std::optional<std::size_t>> next(variants.size());
  for (std::size_t i = 1; i < order.size(); ++i) {
    if (same_setting(variants[order[i - 1]], variants[order[i]])) {
      next[order[i - 1]] = order[i];
    }
  }
  return next;
}

/// Whether a method that is not the paper's is tested against the last of the paper's.
bool challenges(const Variant& variant, const Variant& last) {
  return variant.role != Role::pcp && variant.role != Role::oracle && last.role == Role::pcp &&
         (!variant.k || same_setting(variant, last));
}

}  // namespace

std::vector<Hypothesis> hypotheses_for(const std::vector<Variant>& variants) {
  const std::vector<std::optional<std::size_t>> next = successors(variants);
  std::vector<Hypothesis> hypotheses;
  for (std::size_t index = 0; index < variants.size(); ++index) {
    const Variant& variant = variants[index];
    for (std::size_t other = 0; other < variants.size(); ++other) {
      const Variant& baseline = variants[other];
      if (next[other] ? next[other] == index : challenges(variant, baseline)) {
        hypotheses.push_back({Hypothesis::Kind::method, index, other});
      } else if (variant.refinement != kUnrefined && baseline.refinement == kUnrefined &&
                 variant.method == baseline.method && variant.k == baseline.k) {
        hypotheses.push_back({Hypothesis::Kind::refinement, index, other});
      }
    }
  }
  return hypotheses;
}

std::vector<Hypothesis> hypotheses_for(const std::vector<Variant>& variants,
                                       const std::vector<NamedComparison>& comparisons) {
  if (comparisons.empty()) {
    return hypotheses_for(variants);
  }
  std::vector<Hypothesis> hypotheses;
  for (const NamedComparison& comparison : comparisons) {
    add_hypotheses(variants, comparison, hypotheses);
  }
  return hypotheses;
}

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

TestResult test_of(const ScoreIndex& scores, const Hypothesis& hypothesis, std::size_t source,
                   const Metric& metric, const AnalysisOptions& options) {
  const auto paired_test = options.average == Average::mean ? paired_t_test : signed_rank_test;
  std::vector<double> gains =
      by_unit(scores, scores.gains(hypothesis.variant, hypothesis.baseline, source, metric),
              options)
          .values;
  const PairedTest test = paired_test(gains);
  std::ranges::transform(gains, gains.begin(), std::negate<>());
  return {hypothesis, source, metric, test, 1, paired_test(gains).p};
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
