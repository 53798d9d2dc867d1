#include "eval/tables/ranking.hpp"

#include <map>

#include "eval/tables/figures.hpp"

namespace qpcp {

Table ranking_table(const ScoreSheet& sheet, const Analysis& analysis) {
  const std::vector<std::string> sources = sheet.sources();
  Table table{"SDR by source, ranked by the voice's",
              {"Rank", "Method", "n"},
              2,
              {},
              {"A method that lacks some of the clips, or the voice, has no rank."},
              "ranking"};
  if (std::ranges::count(sheet.variants, Role::external, &Variant::role) < 3) {
    return table;
  }
  table.header.insert(table.header.end(), sources.begin(), sources.end());
  const std::vector<Metric> metrics = sheet.all_metrics();
  const auto sdr =
      static_cast<std::size_t>(std::ranges::find(metrics, "sdr", &Metric::name) - metrics.begin());
  const Average average = analysis.options.average;
  std::size_t most_clips = 0;
  for (std::size_t variant = 0; variant < sheet.variants.size(); ++variant) {
    most_clips = std::max(most_clips, analysis.cell(variant, kVoice, sdr).clips);
  }
  std::multimap<double, std::size_t, std::greater<>> ranked;
  for (std::size_t variant = 0; variant < sheet.variants.size(); ++variant) {
    const SummaryCell& voice = analysis.cell(variant, kVoice, sdr);
    ranked.emplace(
        voice.clips > 0 && voice.clips == most_clips ? voice.interval(average).value : -HUGE_VAL,
        variant);
  }
  for (const auto& [figure, variant] : ranked) {
    std::vector<Cell> row{
        {std::isfinite(figure) ? std::to_string(table.rows.size() + 1) : std::string(kNoValue)},
        {sheet.short_label(variant)},
        {std::to_string(analysis.cell(variant, kVoice, sdr).estimate.n)}};
    for (std::size_t source = 0; source < sources.size(); ++source) {
      row.push_back({format_decibels(analysis.cell(variant, source, sdr).interval(average).value)});
    }
    table.rows.push_back(std::move(row));
  }
  return table;
}

}  // namespace qpcp
