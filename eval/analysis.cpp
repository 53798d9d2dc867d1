#include "qpcp/eval/analysis.hpp"

#include <algorithm>
#include <cmath>

namespace qpcp {
namespace {

bool same_setting(const Variant& a, const Variant& b) {
  return a.k == b.k && a.refinement == b.refinement;
}

std::vector<TestResult> run_tests(const ScoreSheet& sheet, TestFamily family) {
  const std::vector<Hypothesis> hypotheses = hypotheses_for(sheet.variants);
  const std::vector<Metric> metrics = sheet.metrics();
  // An outside system has no k or refinement of its own, so it joins its baseline's cell.
  const auto cell_of = [&](const Hypothesis& hypothesis) -> const Variant& {
    const Variant& variant = sheet.variants[hypothesis.variant];
    return variant.role == Role::pcp ? variant : sheet.variants[hypothesis.baseline];
  };
  std::vector<TestResult> tests;
  for (const Hypothesis& hypothesis : hypotheses) {
    const auto in_cell = std::count_if(
        hypotheses.begin(), hypotheses.end(),
        [&](const auto& other) { return same_setting(cell_of(hypothesis), cell_of(other)); });
    const std::size_t family_size = family == TestFamily::cell
                                        ? static_cast<std::size_t>(in_cell)
                                        : hypotheses.size() * kSourceNames.size() * metrics.size();
    for (const std::size_t source : {kVoice, kAccompaniment}) {
      for (const Metric& metric : metrics) {
        tests.push_back(
            {hypothesis, source, metric,
             paired_t_test(differences(sheet.column(hypothesis.variant, source, metric),
                                       sheet.column(hypothesis.baseline, source, metric))),
             family_size});
      }
    }
  }
  return tests;
}

}  // namespace

std::vector<Hypothesis> hypotheses_for(const std::vector<Variant>& variants) {
  const auto chained = [&](std::size_t first) {  // Whether the next variant is the next method.
    return first + 1 < variants.size() && variants[first + 1].role == Role::pcp &&
           same_setting(variants[first], variants[first + 1]);
  };
  std::vector<Hypothesis> hypotheses;
  for (std::size_t index = 0; index < variants.size(); ++index) {
    const Variant& variant = variants[index];
    for (std::size_t other = 0; other < variants.size(); ++other) {
      const Variant& baseline = variants[other];
      if (baseline.role != Role::pcp) {
        continue;
      }
      if (variant.role == Role::external ? !chained(other) : other + 1 == index && chained(other)) {
        hypotheses.push_back({Hypothesis::Kind::method, index, other});
      } else if (variant.refinement != kUnrefined && baseline.refinement == kUnrefined &&
                 variant.method == baseline.method && variant.k == baseline.k) {
        hypotheses.push_back({Hypothesis::Kind::refinement, index, other});
      }
    }
  }
  return hypotheses;
}

double TestResult::adjusted_p() const {
  return std::isnan(test.p) ? kUndefined : std::min(1.0, test.p * static_cast<double>(family_size));
}

Analysis analyse(const ScoreSheet& sheet, TestFamily family) {
  const std::vector<Metric> metrics = sheet.metrics();
  const std::vector<double> lengths = sheet.lengths();
  Analysis analysis{{}, run_tests(sheet, family), metrics.size()};
  for (std::size_t variant = 0; variant < sheet.variants.size(); ++variant) {
    for (const std::size_t source : {kVoice, kAccompaniment}) {
      for (const Metric& metric : metrics) {
        SummaryCell cell{variant, source, metric,
                         weighted_mean(sheet.column(variant, source, metric), lengths)};
        for (const TestResult& result : analysis.tests) {
          if (result.hypothesis.variant == variant && result.source == source &&
              result.metric.value == metric.value && !result.significant()) {
            (result.hypothesis.kind == Hypothesis::Kind::method ? cell.dagger
                                                                : cell.double_dagger) = true;
          }
        }
        analysis.cells.push_back(cell);
      }
    }
  }
  return analysis;
}

}  // namespace qpcp
