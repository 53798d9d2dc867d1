#include "runner/methods/setting.hpp"

#include <cmath>

namespace qpcp {
namespace {

/// Whole numbers read better without ".0".
Json bound(double value) {
  return value == std::floor(value) ? Json(static_cast<long>(value)) : Json(value);
}

}  // namespace

Json any_number(double low, double high) {
  return {{"type", "number"}, {"minimum", bound(low)}, {"maximum", bound(high)}};
}

Json any_number(const Range& range) {
  Json values{{"type", "number"},
              {range.includes_low ? "minimum" : "exclusiveMinimum", bound(range.low)}};
  if (std::isfinite(range.high)) {
    values["exclusiveMaximum"] = bound(range.high);
  }
  return values;
}

Json any_whole_number(long low, long high) {
  return {{"type", "integer"}, {"minimum", low}, {"maximum", high}};
}

Json any_boolean() {
  return {{"type", "boolean"}};
}

Json any_text(std::size_t min_length) {
  Json values{{"type", "string"}};
  if (min_length > 0) {
    values["minLength"] = min_length;
  }
  return values;
}

Json any_name_of(const std::vector<std::string>& names) {
  return {{"enum", names}};
}

Json object_schema(const std::vector<Setting>& settings) {
  Json schema{{"type", "object"}, {"additionalProperties", false}, {"properties", Json::object()}};
  for (const Setting& setting : settings) {
    Json& property = schema["properties"][setting.name] = setting.values;
    property["description"] = setting.description;
    if (setting.fallback.is_null()) {
      schema["required"].push_back(setting.name);
    } else {
      property["default"] = setting.fallback;
    }
  }
  return schema;
}

Json with_defaults(Json given, const std::vector<Setting>& settings) {
  for (const Setting& setting : settings) {
    given.emplace(setting.name, setting.fallback);
  }
  return given;
}

}  // namespace qpcp
