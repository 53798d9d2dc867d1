#include "runner/store/time_files.hpp"

#include <fmt/format.h>

#include "qpcp/tables/csv.hpp"

namespace qpcp {
namespace {

void add_benchmark(Json& entries, const std::string& name, std::size_t family,
                   const std::vector<TimeSample>& samples) {
  const Json shared{{"run_name", name},
                    {"family_index", family},
                    {"per_family_instance_index", 0},
                    {"repetitions", samples.size()},
                    {"threads", 1},  // The copies that ran side by side, and not the cores.
                    {"time_unit", "s"}};
  std::vector<double> seconds;
  std::vector<double> cpu_seconds;
  for (const TimeSample& sample : samples) {
    entries.emplace_back(shared).update({{"name", name},
                                         {"run_type", "iteration"},
                                         {"repetition_index", seconds.size()},
                                         {"iterations", 1},
                                         {"real_time", sample.seconds},
                                         {"cpu_time", sample.cpu_seconds},
                                         {"rounds", sample.rounds},
                                         {"peak_memory", sample.peak_memory}});
    seconds.push_back(sample.seconds);
    cpu_seconds.push_back(sample.cpu_seconds);
  }
  const auto add_aggregate = [&](const std::string& aggregate, const auto& of) {
    entries.emplace_back(shared).update({{"name", name + '_' + aggregate},
                                         {"run_type", "aggregate"},
                                         {"aggregate_name", aggregate},
                                         {"aggregate_unit", "time"},
                                         {"iterations", samples.size()},
                                         {"real_time", of(seconds)},
                                         {"cpu_time", of(cpu_seconds)}});
  };
  add_aggregate("mean", [](const auto& values) { return plain_mean(values).mean; });
  add_aggregate("median", [](const auto& values) { return quantile(values, 0.5); });
}

}  // namespace

std::string times_csv(const Times& times, const ReportData& report) {
  std::string csv = fmt::format(
      "{},repeat,seconds,cpu_seconds,rounds,peak_memory,peak_is_bound,cores,audio_seconds,"
      "load_seconds,score_seconds\n",
      kCsvIdentityHeader);
  for (std::size_t index = 0; index < report.sheet.rows.size(); ++index) {
    const ScoreRow& row = report.sheet.rows[index];
    const std::string& clip = report.sheet.clips[row.clip];
    const auto timed = std::ranges::find(times.variants, row.variant, &TimedVariant::variant);
    if (timed == times.variants.end() || !timed->clips.contains(clip)) {
      continue;
    }
    for (std::size_t repeat = 0; const TimeSample& sample : timed->clips.at(clip)) {
      csv += fmt::format("{},{},{},{},{},{},{},{},{},{},{}\n", csv_identity(report.sheet, row),
                         ++repeat, csv_number(sample.seconds), csv_number(sample.cpu_seconds),
                         sample.rounds,
                         sample.peak_memory > 0 ? fmt::format("{:.0f}", sample.peak_memory) : "",
                         sample.peak_is_bound, times.cores, csv_number(row.seconds),
                         csv_number(report.details[index].seconds_in("load")),
                         csv_number(report.details[index].seconds_in("score")));
    }
  }
  return csv;
}

std::string benchmark_json(const Times& times, const ScoreSheet& sheet) {
  Json entries = Json::array();
  std::size_t families = 0;
  for (const TimedVariant& timed : times.variants) {
    for (const auto& [clip, samples] : timed.clips) {
      add_benchmark(entries, sheet.variants[timed.variant].label() + '/' + clip, families++,
                    samples);
    }
  }
  return to_text({{"context",
                   {{"executable", "qpcp time"},
                    {"date", times.date},
                    {"num_cpus", times.cores},
                    {"cpu", times.processor},
                    {"caches", Json::array()},
                    {"json_schema_version", 1}}},
                  {"benchmarks", entries}});
}

}  // namespace qpcp
