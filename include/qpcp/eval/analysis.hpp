#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "qpcp/eval/score_index.hpp"
#include "qpcp/eval/statistics.hpp"

namespace qpcp {

inline constexpr double kSignificanceLevel = 0.05;

/// Which tests share a Bonferroni correction.
enum class TestFamily {
  cell,  ///< Those of one source and metric, at one k and refinement.
  run,   ///< All of them.
};

/// How clips are summed up, and with that how two variants are tested.
enum class Average {
  mean,    ///< Weighted by length, with paired t-tests.
  median,  ///< With Wilcoxon's signed-rank tests.
};

/// Which metrics are tested.
enum class Tested { bss_eval, all };

/// What tests and intervals take to be independent.
enum class Unit {
  clip,
  song,  ///< Its figure is the average of its clips', of the kind that `Average` says.
};

/// Asks whether one method scores higher than another. Each side is a method's name, which stands
/// for all its variants, or one variant's label, or * for every variant.
struct NamedComparison {
  std::string method;
  std::string baseline;
};

/// The defaults are the paper's.
struct AnalysisOptions {
  Average average = Average::mean;
  Tested tested = Tested::bss_eval;
  /// If there are any, they replace the default hypotheses, and all lie in one cell.
  std::vector<NamedComparison> comparisons{};
  Unit unit = Unit::clip;

  [[nodiscard]] bool tests(const Metric& metric) const {
    return tested == Tested::all ? metric.in_decibels() : metric.kind == MetricKind::bss_eval;
  }

  /// The figure that papers lead with, in `kMetrics`: NSDR among means, and SDR among medians.
  [[nodiscard]] std::size_t leading_metric() const { return average == Average::mean ? 0 : 1; }

  /// "GNSDR" for a mean, and "median SDR".
  [[nodiscard]] std::string name_of_average(const Metric& metric) const {
    return average == Average::mean ? std::string(metric.heading)
                                    : "median " + std::string(metric.label());
  }
};

/// The claim that one variant scores higher than another.
struct Hypothesis {
  enum class Kind {
    method,      ///< Against another method.
    refinement,  ///< Against the same method and k unrefined.
  };
  Kind kind;
  std::size_t variant;
  std::size_t baseline;
};

/// The variants that a name stands for, as in `NamedComparison`. A tuned variant also answers to
/// its label from before the tuning. Throws std::invalid_argument if there are none.
std::vector<std::size_t> variants_named(const std::vector<Variant>& variants,
                                        const std::string& name);

/// At each k, refinement and point of a grid: each of the paper's methods against the one before it
/// in the paper, and every other method but the oracles against the last of those. Also each
/// refinement against none. What tuning chose need not be equal on both sides. The order of the
/// variants does not matter.
std::vector<Hypothesis> hypotheses_for(const std::vector<Variant>& variants);

/// The two sides' variants, paired at equal values of each setting in which both sides have
/// several. Throws std::invalid_argument if a comparison has no pair.
std::vector<Hypothesis> hypotheses_for(const std::vector<Variant>& variants,
                                       const std::vector<NamedComparison>& comparisons);

/// What a test says of a claim.
enum class Verdict {
  higher,    ///< Significantly.
  tie,       ///< Neither is significant.
  lower,     ///< The opposite claim is significant, by the same test.
  untested,  ///< There is no p.
};

struct TestResult {
  Hypothesis hypothesis;
  std::size_t source;
  Metric metric;
  PairedTest test;
  std::size_t family_size;
  double opposite_p = kUndefined;  ///< That of the claim that the variant scores lower.
  double margin = kUndefined;      ///< Half the 95% interval of the mean difference, uncorrected.

  /// Bonferroni's; NaN if there is no p.
  [[nodiscard]] double adjusted_p() const;
  [[nodiscard]] bool significant() const { return adjusted_p() < kSignificanceLevel; }
  [[nodiscard]] Verdict verdict() const;
};

/// One claim's test of one source and metric, in a family of its own.
TestResult test_of(const ScoreIndex& scores, const Hypothesis& hypothesis, std::size_t source,
                   const Metric& metric, const AnalysisOptions& options);

/// One value and one length for each clip, or for each song.
struct UnitSample {
  std::vector<std::string> names;
  std::vector<double> values;
  std::vector<double> lengths;
};

/// From a value for each of the run's clips to one for each of the options' units. A unit
/// without any has NaN.
UnitSample by_unit(const ScoreIndex& scores, std::vector<double> by_clip,
                   const AnalysisOptions& options);

/// The figure that the tables would give for a value on each of the run's clips.
double average_of(const ScoreIndex& scores, std::vector<double> by_clip,
                  const AnalysisOptions& options);

/// Makes columns of one value for each clip comparable: a clip that one lacks becomes NaN in all.
/// A column that lacks every clip takes no part.
void keep_shared_clips(std::vector<std::vector<double>>& columns);

/// One variant's figure over all clips. That of the mean over sources is the mean of the sources'
/// figures, as papers quote it.
struct SummaryCell {
  std::size_t variant;
  std::size_t source;
  Metric metric;
  MeanEstimate estimate;
  bool dagger = false;         ///< A test of its method is not significant, or has no p.
  bool double_dagger = false;  ///< Likewise a test of its refinement.
  Interval median{};
  double plain_mean = kUndefined;  ///< Over clips, and not weighted by length.
  std::size_t clips = 0;           ///< Those behind it, whatever the unit.
  /// Of the claims that its variant is higher: for a source that the baseline lacks, `untested`.
  /// None for a metric that is not tested.
  std::vector<std::pair<Hypothesis, Verdict>> verdicts{};

  [[nodiscard]] Interval interval(Average average) const;
};

struct Analysis {
  std::vector<SummaryCell> cells;  ///< By variant, source and metric; some may have no clips.
  std::vector<TestResult> tests;
  std::size_t metric_count = 0;
  std::vector<Hypothesis> hypotheses{};
  AnalysisOptions options{};
  std::size_t source_count = kSourceNames.size();

  /// `metric` indexes the sheet's `all_metrics()`.
  [[nodiscard]] const SummaryCell& cell(std::size_t variant, std::size_t source,
                                        std::size_t metric) const {
    return cells.at((variant * source_count + source) * metric_count + metric);
  }
};

/// Averages, and one-tailed paired tests on the clips that both sides have.
Analysis analyse(const ScoreSheet& sheet, TestFamily family);
Analysis analyse(const ScoreSheet& sheet, TestFamily family, const AnalysisOptions& options);

}  // namespace qpcp
