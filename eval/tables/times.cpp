#include "eval/tables/times.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "eval/tables/figures.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// An interval wider than this share of its median is not worth quoting.
constexpr double kWideSpread = 0.2;

/// Three digits, without an exponent.
std::string three_digits(double value) {
  if (!(value > 0)) {
    return std::string(kNoValue);
  }
  return fmt::format("{:.{}f}", value,
                     static_cast<int>(std::max(0.0, 2 - std::floor(std::log10(value)))));
}

Cell with_interval(const Interval& figure) {
  return {three_digits(figure.value) +
          (std::isnan(figure.low)
               ? ""
               : fmt::format(" ({}–{})", three_digits(figure.low), three_digits(figure.high)))};
}

std::string confidence_text(const RankInterval& interval) {
  return fmt::format("{:.0f}%", 100 * interval.confidence);
}

TimeSummary summarise_samples(const TimedVariant& timed, std::vector<std::string> clips,
                              std::size_t repeats) {
  TimeSummary summary{timed.variant, std::move(clips), std::vector<double>(repeats), {}, {}};
  const double share = 1 / static_cast<double>(summary.clips.size());
  std::vector<double> cpu_seconds(repeats);
  std::vector<double> rounds;
  for (const std::string& clip : summary.clips) {
    for (std::size_t repeat = 0; repeat < repeats; ++repeat) {
      const TimeSample& sample = timed.clips.at(clip).at(repeat);
      summary.seconds[repeat] += share * sample.seconds;
      cpu_seconds[repeat] += share * sample.cpu_seconds;
      rounds.push_back(static_cast<double>(sample.rounds));
      summary.typical = sample.peak_memory > summary.typical.peak_memory ? sample : summary.typical;
    }
  }
  summary.median = median_or_range(summary.seconds);
  summary.typical.cpu_seconds = quantile(cpu_seconds, 0.5);
  summary.typical.rounds = std::lround(quantile(rounds, 0.5));
  return summary;
}

std::vector<std::string> time_notes(const Times& times, const TimeSummary& first,
                                    const RunDescription& run) {
  std::vector<std::string> notes{fmt::format(
      "The time to separate a clip, without loading or scoring it, on {} of {}: the mean over {} "
      "of {} s, and its median over {} after a warm-up. Layout {}; protocol {}.",
      counted(times.cores, "core"), times.processor, counted(first.clips.size(), "clip"),
      three_digits(first.clip_seconds), counted(times.repeats, "repeat"), run.layout,
      run.protocol)};
  if (times.repeats > 1) {
    notes.push_back(fmt::format(
        "In brackets are intervals that assume no distribution, of {} confidence for the seconds "
        "and {} for the ratios.",
        confidence_text(first.median),
        confidence_text(ratio_interval(first.seconds, first.seconds))));
  }
  notes.emplace_back(
      "Ratios are to the first row. Memory is the resident peak of the process that separates, and "
      "the score is the voice's, in dB.");
  return notes;
}

}  // namespace

std::vector<TimeSummary> summarise_times(const Times& times, const ScoreSheet& sheet,
                                         const AnalysisOptions& options) {
  const ScoreIndex scores(sheet);
  std::vector<std::vector<double>> lengths;  // By variant, of the clips that it finished.
  for (const TimedVariant& timed : times.variants) {
    std::vector<double>& column = lengths.emplace_back(scores.lengths());
    for (std::size_t clip = 0; clip < column.size(); ++clip) {
      column[clip] = timed.clips.contains(sheet.clips[clip]) ? column[clip] : kUndefined;
    }
  }
  keep_shared_clips(lengths);
  std::vector<TimeSummary> summaries;
  for (std::size_t index = 0; index < lengths.size(); ++index) {
    const TimedVariant& timed = times.variants[index];
    std::vector<double> voice =
        scores.column(timed.variant, kVoice, kMetrics.at(options.leading_metric()));
    std::vector<std::string> clips;
    for (std::size_t clip = 0; clip < voice.size(); ++clip) {
      if (std::isnan(lengths[index][clip])) {
        voice[clip] = kUndefined;
      } else {
        clips.push_back(sheet.clips[clip]);
      }
    }
    if (!clips.empty()) {
      summaries.push_back(summarise_samples(timed, std::move(clips), times.repeats));
      summaries.back().clip_seconds = plain_mean(lengths[index]).mean;
      summaries.back().score = average_of(scores, std::move(voice), options);
    }
  }
  return summaries;
}

std::vector<std::string> doubts_about_times(const Times& times, const ScoreSheet& sheet) {
  std::vector<std::string> doubts;
  if (times.busy) {
    doubts.push_back(fmt::format(
        "The machine was busy: other processes used {:.1f} cores on average. Time it again when "
        "it is idle.",
        times.other_load));
  } else if (times.other_load < 0) {
    doubts.emplace_back("This system does not tell whether other processes were running.");
  }
  std::vector<std::string> wide;
  for (const TimeSummary& summary : summarise_times(times, sheet, {})) {
    const Interval& median = summary.median;
    if (const double spread = (median.high - median.low) / median.value; spread > kWideSpread) {
      wide.push_back(fmt::format("{} ({:.0f}%)", sheet.short_label(summary.variant), 100 * spread));
    }
  }
  if (!wide.empty()) {
    doubts.push_back(fmt::format(
        "The spread is wide, with an interval of over {:.0f}% of the median, for {}. Use more "
        "repeats or more clips.",
        100 * kWideSpread, first_few(wide)));
  }
  if (times.repeats < 2) {
    doubts.emplace_back("One repeat tells nothing of the spread, and gives no intervals.");
  }
  return doubts;
}

Table times_table(const Times& times, const ScoreSheet& sheet, const AnalysisOptions& options,
                  const RunDescription& run) {
  Table table{run.title + ": times",
              {"Method", "Seconds", "Ratio", "Share of audio", "CPU seconds", "Rounds", "Peak MB",
               options.name_of_average(kMetrics.at(options.leading_metric()))},
              1,
              {},
              {},
              "times"};
  const std::vector<TimeSummary> summaries = summarise_times(times, sheet, options);
  for (const TimeSummary& summary : summaries) {
    const TimeSample& typical = summary.typical;
    table.rows.push_back(
        {marked_heading(sheet, summary.variant),
         with_interval(summary.median),
         table.rows.empty() ? Cell{"1"}
                            : with_interval(ratio_interval(summary.seconds, summaries[0].seconds)),
         {three_digits(100 * summary.median.value / summary.clip_seconds) + '%'},
         {three_digits(typical.cpu_seconds)},
         {typical.rounds > 0 ? std::to_string(typical.rounds) : std::string(kNoValue)},
         {(typical.peak_is_bound ? "≤ " : "") + three_digits(typical.peak_memory / 1e6)},
         {format_decibels(summary.score)}});
  }
  if (!summaries.empty()) {
    table.notes = time_notes(times, summaries[0], run);
    if (summaries.size() < sheet.variants.size() || summaries[0].clips != sheet.clips) {
      table.notes.emplace_back(
          "Left out are the clips that some method failed, the methods that failed them all, and "
          "saved estimates and scores.");
    }
  }
  std::ranges::move(doubts_about_times(times, sheet), std::back_inserter(table.notes));
  return table;
}

TimeComparison compare_times(const Times& a, const ScoreSheet& sheet_a, const Times& b,
                             const ScoreSheet& sheet_b) {
  TimeComparison comparison{
      {"Times, B over A", {"Method", "A, seconds", "B, seconds", "Ratio"}, 1, {}, {}}, {}, {}};
  std::map<std::string, TimeSummary> only_in_b;
  for (TimeSummary& summary : summarise_times(b, sheet_b, {})) {
    only_in_b[sheet_b.variants[summary.variant].label()] = std::move(summary);
  }
  for (const TimeSummary& before : summarise_times(a, sheet_a, {})) {
    const std::string label = sheet_a.variants[before.variant].label();
    const auto found = only_in_b.extract(label);
    if (!found || found.mapped().clips != before.clips ||
        std::abs(found.mapped().clip_seconds / before.clip_seconds - 1) > 1e-3) {
      comparison.unmatched.push_back(
          label + (found ? " was timed on other audio in B" : " has times only in A"));
      continue;
    }
    const TimeSummary& after = found.mapped();
    comparison.ratios[label] = ratio_interval(after.seconds, before.seconds);
    comparison.table.rows.push_back({{label},
                                     with_interval(before.median),
                                     with_interval(after.median),
                                     with_interval(comparison.ratios[label])});
  }
  for (const auto& [label, summary] : only_in_b) {
    comparison.unmatched.push_back(label + " has times only in B");
  }
  std::vector<std::string>& notes = comparison.table.notes;
  if (!comparison.ratios.empty() && std::min(a.repeats, b.repeats) > 1) {
    notes.push_back(fmt::format(
        "Medians for a clip, with intervals. The ratios' have {} confidence, if nothing but the "
        "methods changed between the two calls.",
        confidence_text(comparison.ratios.begin()->second)));
  }
  if (a.cores != b.cores || a.processor != b.processor) {
    notes.push_back(fmt::format("A was timed on {} of {}, but B on {} of {}.",
                                counted(a.cores, "core"), a.processor, counted(b.cores, "core"),
                                b.processor));
  }
  std::ranges::copy(comparison.unmatched, std::back_inserter(notes));
  return comparison;
}

}  // namespace qpcp
