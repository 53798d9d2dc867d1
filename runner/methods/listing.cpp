#include "runner/methods/listing.hpp"

#include <fmt/format.h>

#include "runner/methods/method.hpp"

namespace qpcp {
namespace {

std::string range_text(const Json& values) {
  return values.contains("maximum")
             ? fmt::format("{} to {}", values["minimum"].dump(), values["maximum"].dump())
             : "";
}

}  // namespace

std::vector<Table> method_tables() {
  Table list{"Methods", {"Name", "Needs", "Does"}, 3, {}, {}};
  Table settings{"Settings", {"Method", "Key", "Default", "Range", "Meaning"}, 5, {}, {}};
  for (const Method& method : methods()) {
    list.rows.push_back(
        {{method.name}, {method.channels > 1 ? "stereo" : ""}, {method.description}});
    for (const Setting& setting : method.settings) {
      settings.rows.push_back({{method.name},
                               {setting.name},
                               {setting.fallback.is_null() ? "" : setting.fallback.dump()},
                               {range_text(setting.values)},
                               {setting.description}});
    }
  }
  return {list, settings};
}

Table stage_table() {
  Table table{"Recipes and stages", {"Word", "Does"}, 2, {}, {}};
  for (const auto& [word, help] : recipe_words()) {
    table.rows.push_back({{word}, {help}});
  }
  return table;
}

}  // namespace qpcp
