#pragma once

#include <string>
#include <vector>

#include "qpcp/io/json.hpp"
#include "qpcp/solver/options.hpp"

namespace qpcp {

/// One key of a config: the one place that states its name, meaning, range and default.
struct Setting {
  std::string name;
  std::string description;
  Json values;  ///< What it may be, as JSON Schema.
  /// The default; null if the key is required.
  Json fallback{};
  /// If not, it stays out of the records' keys, and shards may differ in it.
  bool affects_scores = true;
};

// These make the `values` of a setting. Both bounds are included.
Json any_number(double low, double high);
Json any_number(const Range& range);
Json any_whole_number(long low, long high);
Json any_boolean();
Json any_text(std::size_t min_length = 0);
Json any_name_of(const std::vector<std::string>& names);

/// The JSON Schema of an object that has these keys and no others.
Json object_schema(const std::vector<Setting>& settings);

/// `given`, with the default of each setting that it leaves out.
Json with_defaults(Json given, const std::vector<Setting>& settings);

}  // namespace qpcp
