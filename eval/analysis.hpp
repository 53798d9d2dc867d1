#pragma once

#include <cstddef>
#include <vector>

#include "qpcp/eval/score_sheet.hpp"
#include "qpcp/eval/statistics.hpp"

namespace qpcp {

inline constexpr double kSignificanceLevel = 0.05;

/// Which tests share a Bonferroni correction.
enum class TestFamily {
  cell,  ///< Those of one source and metric, at one k and refinement.
  run,   ///< All of them.
};

/// The claim that one variant scores higher than another.
struct Hypothesis {
  enum class Kind {
    method,      ///< Against the method before it; an outside system, against the last PCP method.
    refinement,  ///< Against the same method and k unrefined.
  };
  Kind kind;
  std::size_t variant;
  std::size_t baseline;
};

std::vector<Hypothesis> hypotheses_for(const std::vector<Variant>& variants);

struct TestResult {
  Hypothesis hypothesis;
  std::size_t source;
  Metric metric;
  PairedTest test;
  std::size_t family_size;

  /// Bonferroni's; NaN if there is no p.
  [[nodiscard]] double adjusted_p() const;
  [[nodiscard]] bool significant() const { return adjusted_p() < kSignificanceLevel; }
};

/// One G-figure.
struct SummaryCell {
  std::size_t variant;
  std::size_t source;
  Metric metric;
  MeanEstimate estimate;
  bool dagger = false;         ///< A test of its method is not significant, or has no p.
  bool double_dagger = false;  ///< Likewise a test of its refinement.
};

struct Analysis {
  std::vector<SummaryCell> cells;  ///< By variant, source and metric.
  std::vector<TestResult> tests;
  std::size_t metric_count = 0;

  /// `metric` indexes the sheet's `metrics()`.
  [[nodiscard]] const SummaryCell& cell(std::size_t variant, std::size_t source,
                                        std::size_t metric) const {
    return cells.at((variant * kSourceNames.size() + source) * metric_count + metric);
  }
};

/// Length-weighted means, and one-tailed paired t-tests on the clips that both sides have.
Analysis analyse(const ScoreSheet& sheet, TestFamily family);

}  // namespace qpcp
