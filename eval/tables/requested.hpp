#pragma once

#include "qpcp/tables/result_tables.hpp"

namespace qpcp {

/// An entry of a config's `tables`: a row for each variant, and a column for each figure.
struct TableRequest {
  struct Row {
    std::size_t variant;
    std::string heading;  ///< Empty for the usual one, as is a column's.
  };
  struct Column {
    std::string source;
    Metric metric;
    std::string heading;
  };

  std::string name;
  std::string caption;
  std::vector<Row> rows;
  std::vector<Column> columns;  ///< If there are none, BSS Eval's figures for the voice.
  bool intervals;
};

/// `tables` must fit the schema of configs. Throws std::invalid_argument for a name that a file
/// cannot have, and for a row that is not among the variants.
std::vector<TableRequest> read_table_requests(const Json& tables,
                                              const std::vector<Variant>& variants);

Table requested_table(const TableRequest& request, const ScoreSheet& sheet,
                      const Analysis& analysis, const RunDescription& run);

}  // namespace qpcp
