#include "qpcp/tables/published.hpp"

#include <fmt/format.h>

#include "generated/table1.hpp"
#include "generated/table2.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

DeclaredRow read_row(const Json& row) {
  DeclaredRow declared{printable(row.at("label").get<std::string>()),
                       printable(row.value("ours", "")),
                       printable(row.value("source", "vocals")),
                       {},
                       {},
                       row.value("same_method", true)};
  const Json daggers = row.value("daggers", Json::array());
  for (const Metric& metric : kAllMetrics) {
    const std::string name(metric.name);
    declared.scores.*metric.value = row.value(name, kUndefined);
    if (std::count(daggers.begin(), daggers.end(), name) > 0) {
      declared.daggers.*metric.value = 1;
    }
  }
  return declared;
}

struct ShippedTable {
  explicit ShippedTable(const Json& config)
      : layout(config["dataset"]["layout"]), declared(read_published(config["published"]).at(0)) {
    released = {declared.name, layout, config["k"], declared.clips, {}};
    for (const DeclaredRow& row : declared.rows) {
      released.rows.push_back({row.label,
                               row.source == kSourceNames[kVoice] ? kVoice : kAccompaniment,
                               row.scores, row.daggers});
    }
  }

  std::string layout;
  DeclaredTable declared;
  PublishedTable released{};  ///< It views the two above.
};

const ShippedTable* shipped_table(std::string_view layout) {
  static const std::array<ShippedTable, 2> tables{ShippedTable(parse_json(generated::kTable1)),
                                                  ShippedTable(parse_json(generated::kTable2))};
  const auto* const found = std::ranges::find(tables, layout, &ShippedTable::layout);
  return found == tables.end() ? nullptr : found;
}

}  // namespace

std::string setting_text(const Json& value) {
  if (value.is_object()) {
    std::vector<std::string> members;
    for (const auto& [key, member] : value.items()) {
      members.push_back(printable(key) + ' ' + setting_text(member));
    }
    return join(members, " and ");
  }
  if (value.is_number()) {
    return fmt::to_string(value.get<double>());
  }
  return printable(value.is_string() ? value.get<std::string>() : value.dump());
}

std::vector<DeclaredTable> read_published(const Json& published) {
  std::vector<DeclaredTable> tables;
  for (const Json& table : published) {
    tables.push_back({printable(table.at("name").get<std::string>()),
                      printable(table.at("paper").get<std::string>()),
                      table.at("clips"),
                      table.value("names_sha256", ""),
                      table.value("average", "mean") == "mean" ? Average::mean : Average::median,
                      table.value("criteria", "v3") == "v4",
                      {}});
    for (const Json& row : table.at("rows")) {
      tables.back().rows.push_back(read_row(row));
    }
    for (const Json settings = table.value("settings", Json::object());
         const auto& [key, value] : settings.items()) {
      tables.back().settings[key] = setting_text(value);
    }
  }
  return tables;
}

std::vector<DeclaredTable> chan_and_yang(std::string_view layout) {
  const ShippedTable* table = shipped_table(layout);
  return table == nullptr ? std::vector<DeclaredTable>{} : std::vector{table->declared};
}

const PublishedTable* published_table(std::string_view layout) {
  const ShippedTable* table = shipped_table(layout);
  return table == nullptr ? nullptr : &table->released;
}

}  // namespace qpcp
