#include "eval/tables/requested.hpp"

#include <fmt/format.h>
#include <set>
#include <stdexcept>

#include "eval/tables/figures.hpp"
#include "eval/tables/notes.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// A row or a column may be just the text of its first key.
Json as_object(const Json& entry, const char* key) {
  return entry.is_string() ? Json{{key, entry}} : entry;
}

std::vector<TableRequest::Row> read_rows(const Json& rows, const std::vector<Variant>& variants) {
  std::vector<TableRequest::Row> read;
  for (const Json& entry : rows) {
    const Json row = as_object(entry, "method");
    const std::string name = printable(row["method"].get<std::string>());
    const std::vector<std::size_t> named = variants_named(variants, name);
    if (named.size() > 1 && row.contains("heading")) {
      throw std::invalid_argument(
          fmt::format("'{}' has one heading, but stands for {} rows; name one, such as '{}'", name,
                      named.size(), variants[named[0]].before_tuning().label()));
    }
    for (const std::size_t variant : named) {
      read.push_back({variant, printable(row.value("heading", ""))});
    }
  }
  return read;
}

std::vector<TableRequest::Column> columns_of(const TableRequest& request, const ScoreSheet& sheet,
                                             const AnalysisOptions& options) {
  const std::string voice(kSourceNames[kVoice]);
  std::vector<TableRequest::Column> columns = request.columns;
  for (const Metric& metric : columns.empty() ? sheet.metrics() : std::vector<Metric>{}) {
    columns.push_back({voice, metric, ""});
  }
  const bool only_voice = std::ranges::all_of(
      columns, [&](const TableRequest::Column& column) { return column.source == voice; });
  for (auto& [source, metric, heading] : columns) {
    if (heading.empty()) {
      heading = (only_voice ? "" : source + ' ') + options.name_of_average(metric);
    }
  }
  return columns;
}

}  // namespace

std::vector<TableRequest> read_table_requests(const Json& tables,
                                              const std::vector<Variant>& variants) {
  std::set<std::string> taken{"main",    "whole-track", "pitch", "baselines",
                              "ranking", "files",       "times"};
  std::vector<TableRequest> requests;
  for (const Json& table : tables) {
    const std::string name = table["name"];
    if (name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") != std::string::npos ||
        name.starts_with("published") || !taken.insert(name).second) {
      throw std::invalid_argument(fmt::format(
          "the name '{}' must be that of no other table, and of small letters, digits and hyphens",
          printable(name)));
    }
    requests.push_back({name,
                        printable(table.value("caption", "")),
                        read_rows(table.value("rows", Json::array({"*"})), variants),
                        {},
                        table.value("intervals", false)});
    for (const Json& entry : table.value("columns", Json::array())) {
      const Json column = as_object(entry, "metric");
      requests.back().columns.push_back(
          {printable(column.value("source", "vocals")),
           *std::ranges::find(kAllMetrics, column["metric"].get<std::string>(), &Metric::name),
           printable(column.value("heading", ""))});
    }
  }
  return requests;
}

Table requested_table(const TableRequest& request, const ScoreSheet& sheet,
                      const Analysis& analysis, const RunDescription& run) {
  const std::vector<TableRequest::Column> columns = columns_of(request, sheet, analysis.options);
  Table table{request.caption.empty() ? run.title : request.caption,
              {"Method", "n"},
              1,
              {},
              summary_notes(sheet, analysis, run),
              request.name};
  std::set<std::string> shown_sources;
  for (const TableRequest::Column& column : columns) {
    table.header.push_back(column.heading);
    shown_sources.insert(column.source);
  }
  const std::vector<std::string> sources = sheet.sources();
  for (const auto& [variant, heading] : request.rows) {
    std::vector<Cell> row{marked_heading(sheet, variant, heading), {}};
    std::vector<std::size_t> counts;
    for (const TableRequest::Column& column : columns) {
      const SummaryCell* cell =
          find_cell(analysis, sources, variant, column.source, column.metric.name);
      Cell& figure = row.emplace_back(cell == nullptr ? Cell{std::string(kNoValue)}
                                                      : figure_of(*cell, sheet, analysis));
      counts.push_back(cell == nullptr ? 0 : cell->estimate.n);
      if (const std::string interval = std::exchange(figure.detail, "");
          request.intervals && !interval.empty()) {
        figure.text += interval.starts_with("±") ? ' ' + interval : " (" + interval + ')';
      }
    }
    row[1] = {count_range(counts)};
    table.rows.push_back(std::move(row));
  }
  table.notes[0] =
      fmt::format("Scores of {}{}. {}", join({shown_sources.begin(), shown_sources.end()}, " and "),
                  request.intervals ? ", with 95% intervals" : "", table.notes[0]);
  return table;
}

}  // namespace qpcp
