#include "qpcp/tables/comparison.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// One variant's scores for one source and metric: clip → value in A and in B.
struct PairedSeries {
  std::string variant;
  std::string source;
  Metric metric;
  std::map<std::string, std::array<double, 2>> values;
};

std::string label_in(const ScoreSheet& sheet, std::size_t variant, bool one_k) {
  return one_k ? sheet.short_label(variant) : sheet.variants[variant].label();
}

/// "CLIP (VARIANT)" for each result that a run set out to compute, and does not have.
std::set<std::string> missing_from(const ScoreSheet& sheet, bool one_k) {
  const auto name = [&](std::size_t clip, std::size_t variant) {
    return fmt::format("{} ({})", composed(sheet.clips[clip]), label_in(sheet, variant, one_k));
  };
  std::set<std::string> missing;
  for (std::size_t clip = 0; clip < sheet.clips.size(); ++clip) {
    for (std::size_t variant = 0; variant < sheet.variants.size(); ++variant) {
      missing.insert(name(clip, variant));
    }
  }
  for (const ScoreRow& row : sheet.rows) {
    missing.erase(name(row.clip, row.variant));
  }
  return missing;
}

/// B − A for each of the sheet's clips; NaN where either lacks a score.
std::vector<double> gaps_by_clip(const PairedSeries& series, const ScoreSheet& sheet) {
  std::vector<double> gaps;
  for (const std::string& clip : sheet.clips) {
    const auto pair = series.values.find(composed(clip));
    gaps.push_back(pair == series.values.end() ? kUndefined : pair->second[1] - pair->second[0]);
  }
  return gaps;
}

std::vector<PairedSeries> pair_up(const std::array<const ScoreSheet*, 2>& runs, bool one_k) {
  std::vector<PairedSeries> series;
  std::map<std::pair<std::string, std::string>, std::size_t> first_of_source;
  for (std::size_t side = 0; side < runs.size(); ++side) {
    const ScoreSheet& sheet = *runs[side];
    const std::vector<std::string> sources = sheet.sources();
    for (const ScoreRow& row : sheet.rows) {
      const std::string label = label_in(sheet, row.variant, one_k);
      for (const std::string& source : sources) {
        const Scores* scores = row.find(source);
        const auto [entry, fresh] = first_of_source.try_emplace({label, source}, series.size());
        for (std::size_t i = 0; i < kAllMetrics.size(); ++i) {
          if (fresh) {
            series.push_back({label, source, kAllMetrics[i], {}});
          }
          if (PairedSeries& one = series[entry->second + i];
              scores != nullptr && !std::isnan(scores->*one.metric.value)) {
            one.values
                .try_emplace(composed(sheet.clips[row.clip]), std::array{kUndefined, kUndefined})
                .first->second[side] = scores->*one.metric.value;
          }
        }
      }
    }
  }
  return series;
}

}  // namespace

Comparison compare(const ScoreSheet& a, const ScoreSheet& b, Unit unit) {
  const bool one_k = a.k_values().size() == 1 && b.k_values().size() == 1;
  constexpr int kDecimals = 6;
  Comparison result;
  result.table = {"B minus A",
                  {"Method", "Source", "Metric", "n", "Mean", "Largest", "t", "p"},
                  3,
                  {},
                  {fmt::format("Differences in dB over the {} that both runs have. Paired t-tests, "
                               "two-tailed and uncorrected.",
                               unit == Unit::song ? "songs" : "clips")}};
  std::ranges::set_intersection(missing_from(a, one_k), missing_from(b, one_k),
                                std::back_inserter(result.lacking));
  std::set<std::string> unmatched;
  // Earlier formats lack some whole-track figures, which is no difference between the runs.
  const std::array metrics{a.all_metrics(), b.all_metrics()};
  std::vector<PairedSeries> all_series = pair_up({&a, &b}, one_k);
  std::erase_if(all_series, [&](const PairedSeries& series) {
    const auto among = [&](const auto& list) {
      return std::ranges::count(list, series.metric.name, &Metric::name) > 0;
    };
    return series.metric.kind != MetricKind::bss_eval && among(metrics[0]) != among(metrics[1]);
  });
  const ScoreIndex index(a);
  for (const PairedSeries& series : all_series) {
    double largest = 0;
    for (const auto& [clip, pair] : series.values) {
      const double gap = pair[1] - pair[0];
      if (std::isnan(gap)) {
        unmatched.insert(fmt::format("{} ({}) has scores only in {}", clip, series.variant,
                                     std::isnan(pair[0]) ? 'B' : 'A'));
        continue;
      }
      ++result.pairs;
      largest = std::abs(gap) > std::abs(largest) ? gap : largest;
      if (std::abs(gap) > result.largest_difference) {
        result.largest_difference = std::abs(gap);
        result.largest_place =
            fmt::format("{} ({}), {} {}", clip, series.variant, series.source, series.metric.name);
      }
    }
    const PairedTest test =
        paired_t_test(by_unit(index, gaps_by_clip(series, a), {.unit = unit}).values);
    if (test.n == 0) {
      continue;
    }
    result.table.rows.push_back({{series.variant},
                                 {series.source},
                                 {std::string(series.metric.name)},
                                 {std::to_string(test.n)},
                                 {format_difference(test.mean_difference, kDecimals)},
                                 {format_difference(largest, kDecimals)},
                                 {format_decibels(test.t)},
                                 {format_probability(two_tailed_p(test))}});
  }
  result.unmatched.assign(unmatched.begin(), unmatched.end());
  return result;
}

}  // namespace qpcp
