#include "eval/report/report_data.hpp"

#include "eval/tables/notes.hpp"

namespace qpcp {

std::vector<Table> report_tables(const ReportData& data, const Analysis& analysis) {
  std::vector<Table> tables = result_tables(data.sheet, analysis, data.run);
  auto place = tables.begin();
  for (const TableRequest& request : data.requested_tables) {
    place = tables.insert(place + 1, requested_table(request, data.sheet, analysis, data.run));
  }
  if (data.times) {
    tables.insert(tables.begin(), times_table(*data.times, data.sheet, data.analysis, data.run));
  }
  for (Table& table : tables) {  // Each may be taken into a paper alone.
    for (const std::string& note : notes_for_every_table(data.run)) {
      if (std::ranges::count(table.notes, note) == 0) {
        table.notes.push_back(note);
      }
    }
  }
  return tables;
}

}  // namespace qpcp
