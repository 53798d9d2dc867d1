#include "eval/tables/notes.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "eval/tables/figures.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

std::string method_note(const ScoreSheet& sheet, const Analysis& analysis,
                        const RunDescription& run) {
  const std::vector<double> ks = sheet.k_values();
  const char* units = analysis.options.unit == Unit::song ? "songs" : "clips";
  return fmt::format("{}{}. Layout {}; protocol {}{}.",
                     analysis.options.average == Average::mean
                         ? fmt::format("Means in dB over n {}, weighted by length", units)
                         : fmt::format("Medians in dB over n {}", units),
                     sheet.criteria() == "v4" ? ", of BSS Eval v4's medians over 1 s frames" : "",
                     run.layout, run.protocol,
                     ks.size() == 1 ? fmt::format("; k = {}", ks[0]) : "");
}

std::string dagger_note(const ScoreSheet& sheet, const Analysis& analysis) {
  std::vector<std::string> claims;
  for (const auto& [method, baseline] : analysis.options.comparisons) {
    claims.push_back(fmt::format("{} > {}", method, baseline));
  }
  if (!claims.empty()) {
    return fmt::format("† Not significant in a test of: {}.", join(claims, "; "));
  }
  const bool beyond_paper = std::ranges::any_of(analysis.hypotheses, [&](const Hypothesis& claim) {
    return sheet.variants[claim.variant].role != Role::pcp;
  });
  return fmt::format(
      "† Not significantly higher than the method before it{}.",
      beyond_paper
          ? " (for a method that is not the paper's, the last of the paper's at each setting)"
          : "");
}

std::string test_note(const Analysis& analysis, TestFamily family) {
  return fmt::format(
      "One-tailed {} at {}, Bonferroni-corrected over {}.",
      analysis.options.average == Average::mean ? "paired t-tests" : "Wilcoxon signed-rank tests",
      kSignificanceLevel,
      family == TestFamily::cell ? "the comparisons of one cell"
                                 : fmt::format("all {} tests", analysis.tests.size()));
}

/// Explains the marks beside the daggers, where the tables have them.
std::vector<std::string> mark_notes(const ScoreSheet& sheet, const Analysis& analysis) {
  Cell marks;
  for (const SummaryCell& cell : analysis.cells) {
    const Cell figure = figure_of(cell, sheet, analysis);
    marks.lower |= figure.lower;
    marks.untested |= figure.untested;
  }
  const std::vector<std::string> sources = sheet.sources();
  std::vector<std::string> losses;
  for (const TestResult& result : analysis.tests) {
    if (result.verdict() == Verdict::lower && is_the_papers(result.hypothesis, sheet, analysis)) {
      losses.push_back(fmt::format("{} in {} of {}", sheet.short_label(result.hypothesis.variant),
                                   result.metric.label(), sources[result.source]));
    }
  }
  std::vector<std::string> notes;
  if (!losses.empty()) {
    notes.push_back(fmt::format("As in the paper, † also marks what is significantly lower: {}.",
                                first_few(losses)));
  }
  if (marks.lower) {
    notes.emplace_back("↓ Significantly lower than a baseline.");
  }
  if (marks.untested) {
    notes.emplace_back("? Not tested: no claim is made for it, or its test has no p-value.");
  }
  return notes;
}

}  // namespace

std::vector<std::string> notes_for_every_table(const RunDescription& run) {
  std::vector<std::string> notes{
      run.tuning,
      run.synthetic ? "Synthetic data: these figures say nothing about real music." : ""};
  std::erase(notes, "");
  return notes;
}

std::vector<std::string> summary_notes(const ScoreSheet& sheet, const Analysis& analysis,
                                       const RunDescription& run) {
  std::vector<std::string> notes{method_note(sheet, analysis, run)};
  std::ranges::move(notes_for_every_table(run), std::back_inserter(notes));
  if (const std::size_t planned = sheet.clips.size() * sheet.variants.size();
      sheet.rows.size() < planned) {
    notes.push_back(fmt::format("Incomplete: {} of the {} results for {} are missing.",
                                planned - sheet.rows.size(), planned,
                                counted(sheet.clips.size(), "clip")));
  }
  const ScoreIndex scores(sheet);
  std::map<std::string, std::vector<std::string>> variants_by_stems;
  for (std::size_t variant = 0; variant < sheet.variants.size(); ++variant) {
    std::vector<std::string> averaged;
    for (const std::size_t source : scores.averaged(variant)) {
      averaged.push_back(scores.sources()[source]);
    }
    if (!averaged.empty()) {
      variants_by_stems[join(averaged, ", ")].push_back(sheet.short_label(variant));
    }
  }
  constexpr std::size_t kMostLabels = 40;
  for (const auto& [stems, labels] : variants_by_stems) {
    notes.push_back(
        fmt::format("The row {} of {}{} is the mean of its figures for {}.", kMeanOverSources,
                    labels.size() > 1 ? "each of " : "",
                    labels.size() > kMostLabels ? first_few(labels) : join(labels, ", "), stems));
  }
  notes.insert(notes.end(), run.cautions.begin(), run.cautions.end());
  if (std::ranges::count(analysis.hypotheses, Hypothesis::Kind::method, &Hypothesis::kind) > 0) {
    notes.push_back(dagger_note(sheet, analysis));
  }
  if (std::ranges::count(analysis.hypotheses, Hypothesis::Kind::refinement, &Hypothesis::kind) >
      0) {
    notes.emplace_back("‡ Not significantly higher than the same method unrefined.");
  }
  std::ranges::move(mark_notes(sheet, analysis), std::back_inserter(notes));
  if (!analysis.tests.empty()) {
    notes.push_back(test_note(analysis, run.family));
  }
  if (std::ranges::any_of(sheet.variants,
                          [](const Variant& v) { return !v.oracle_mark().empty(); })) {
    notes.emplace_back(
        "An oracle sees the truth, such as the dataset's labels: it is a ceiling, not a method.");
  }
  if (std::ranges::any_of(sheet.variants, &Variant::is_ideal_mask)) {
    notes.push_back(
        fmt::format("The ideal masks use the true sources: they are ceilings, not methods.{}",
                    run.oracle_handicap.empty() ? "" : " Here " + run.oracle_handicap + '.'));
  }
  return notes;
}

}  // namespace qpcp
