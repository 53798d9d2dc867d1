#include "qpcp/tables/comparison.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "qpcp/eval/statistics.hpp"

namespace qpcp {
namespace {

/// One variant's scores for one source and metric: clip → value in A and in B.
struct PairedSeries {
  std::string variant;
  std::string source;
  Metric metric;
  std::map<std::string, std::array<double, 2>> values;
};

std::vector<PairedSeries> pair_up(const std::array<const ScoreSheet*, 2>& runs) {
  const bool one_k = runs[0]->k_values().size() == 1 && runs[1]->k_values().size() == 1;
  std::vector<PairedSeries> series;
  std::map<std::pair<std::string, std::string>, std::size_t> first_of_source;
  for (std::size_t side = 0; side < runs.size(); ++side) {
    const ScoreSheet& sheet = *runs[side];
    const std::vector<std::string> sources = sheet.sources();
    for (const ScoreRow& row : sheet.rows) {
      const std::string label =
          one_k ? sheet.short_label(row.variant) : sheet.variants[row.variant].label();
      for (const std::string& source : sources) {
        const Scores* scores = row.find(source);
        const auto [entry, fresh] = first_of_source.try_emplace({label, source}, series.size());
        for (std::size_t i = 0; i < kAllMetrics.size(); ++i) {
          if (fresh) {
            series.push_back({label, source, kAllMetrics[i], {}});
          }
          if (PairedSeries& one = series[entry->second + i];
              scores != nullptr && !std::isnan(scores->*one.metric.value)) {
            one.values.try_emplace(sheet.clips[row.clip], std::array{kUndefined, kUndefined})
                .first->second[side] = scores->*one.metric.value;
          }
        }
      }
    }
  }
  return series;
}

}  // namespace

Comparison compare(const ScoreSheet& a, const ScoreSheet& b) {
  constexpr int kDecimals = 6;
  Comparison result;
  result.table = {"B minus A",
                  {"Method", "Source", "Metric", "n", "Mean", "Largest", "t", "p"},
                  3,
                  {},
                  {"Differences in dB over the clips that both runs have. Paired t-tests, "
                   "two-tailed and uncorrected."}};
  std::set<std::string> unmatched;
  // Earlier formats lack some whole-track figures, which is no difference between the runs.
  const std::array metrics{a.all_metrics(), b.all_metrics()};
  std::vector<PairedSeries> all_series = pair_up({&a, &b});
  std::erase_if(all_series, [&](const PairedSeries& series) {
    const auto among = [&](const auto& list) {
      return std::ranges::count(list, series.metric.name, &Metric::name) > 0;
    };
    return !among(kMetrics) && among(metrics[0]) != among(metrics[1]);
  });
  for (const PairedSeries& series : all_series) {
    std::vector<double> gaps;
    double largest = 0;
    for (const auto& [clip, pair] : series.values) {
      const double gap = pair[1] - pair[0];
      if (std::isnan(gap)) {
        unmatched.insert(fmt::format("{} ({}) has scores only in {}", clip, series.variant,
                                     std::isnan(pair[0]) ? 'B' : 'A'));
        continue;
      }
      gaps.push_back(gap);
      largest = std::abs(gap) > std::abs(largest) ? gap : largest;
      if (std::abs(gap) > result.largest_difference) {
        result.largest_difference = std::abs(gap);
        result.largest_place =
            fmt::format("{} ({}), {} {}", clip, series.variant, series.source, series.metric.name);
      }
    }
    if (gaps.empty()) {
      continue;
    }
    result.pairs += gaps.size();
    const PairedTest test = paired_t_test(gaps);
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
