#include "qpcp/runner/schema.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <map>

#include "qpcp/generated/config_schema.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"

// This covers just the keywords that the schema uses. General validators answer a failed anyOf with
// every branch's complaints, and cannot suggest a key.

namespace qpcp {
namespace {

const Json& config_schema() {
  static const Json schema = Json::parse(config_schema_text());
  return schema;
}

std::string shown(const Json& value) {
  constexpr std::size_t kMaxShown = 60;
  const std::string text = value.dump();
  return text.size() <= kMaxShown ? text : printable(text.substr(0, kMaxShown)) + "…";
}

std::string child_path(const std::string& path, const std::string& key) {
  return path.empty() ? key : path + '.' + key;
}

/// What a schema allows, in words.
std::string allowed_by(const Json& schema) {
  std::vector<std::string> options;
  for (const Json& branch : schema.value("anyOf", Json::array())) {
    options.push_back(allowed_by(branch));
  }
  if (!options.empty()) {
    return join(options, ", or ");
  }
  if (schema.contains("enum")) {
    return "one of " + join(schema["enum"], ", ");
  }
  const std::string type = schema.at("type");
  const auto bound = [&](const char* keyword) { return schema.at(keyword).dump(); };
  if (type == "number" || type == "integer") {
    return fmt::format("{} {} {}", type == "number" ? "a number" : "a whole number",
                       schema.contains("minimum")
                           ? fmt::format("from {} to", bound("minimum"))
                           : fmt::format("above {} and at most", bound("exclusiveMinimum")),
                       bound("maximum"));
  }
  if (type == "array") {
    return schema.contains("maxItems") ? fmt::format("a list of {} to {} different items",
                                                     bound("minItems"), bound("maxItems"))
                                       : "a list";
  }
  if (type == "string") {
    return std::string(schema.contains("minLength") ? "a non-empty string" : "a string") +
           (schema.contains("maxLength") ? " of at most " + bound("maxLength") + " characters"
                                         : "");
  }
  return type == "object" ? "an object" : (type == "boolean" ? "true or false" : type);
}

bool has_type_of(const Json& value, const Json& schema) {
  const std::string type = schema.value("type", "string");  // Enumerations are of strings.
  return type == value.type_name() || (type == "integer" && value.is_number());
}

bool within_bounds(const Json& value, const Json& schema) {
  const auto between = [&](double measure, const char* low, const char* high) {
    return measure >= schema.value(low, -HUGE_VAL) && measure <= schema.value(high, HUGE_VAL);
  };
  if (schema.contains("enum")) {
    return std::find(schema["enum"].begin(), schema["enum"].end(), value) != schema["enum"].end();
  }
  if (value.is_number()) {
    const double number = value;
    return between(number, "minimum", "maximum") &&
           number > schema.value("exclusiveMinimum", -HUGE_VAL) &&
           (schema["type"] == "number" || number == std::floor(number));
  }
  if (value.is_string()) {
    return between(static_cast<double>(code_points(value.get<std::string>())), "minLength",
                   "maxLength");
  }
  if (!value.is_array() || !schema.value("uniqueItems", false)) {
    return true;
  }
  return between(static_cast<double>(value.size()), "minItems", "maxItems") &&
         std::all_of(value.begin(), value.end(), [&](const Json& item) {
           return std::count(value.begin(), value.end(), item) == 1;
         });
}

/// Maps the name of every key anywhere in the schema to its path.
void collect_keys(const Json& schema, const std::string& path,
                  std::map<std::string, std::string>& paths) {
  for (const Json& branch : schema.value("anyOf", Json::array())) {
    collect_keys(branch, path, paths);
  }
  const Json properties = schema.value("properties", Json::object());
  for (const auto& [key, child] : properties.items()) {
    paths.emplace(key, child_path(path, key));
    collect_keys(child, child_path(path, key), paths);
  }
}

/// The same key in another section, or else the nearest key in this one.
std::string suggest_key(const std::string& key, const Json& properties, const std::string& path) {
  std::map<std::string, std::string> everywhere;
  collect_keys(config_schema(), "", everywhere);
  if (const auto found = everywhere.find(key); found != everywhere.end()) {
    return found->second;
  }
  std::vector<std::string> siblings;
  for (const auto& property : properties.items()) {
    siblings.push_back(property.key());
  }
  return child_path(path, nearest_word(key, siblings));
}

void check_value(const Json& value, const Json& schema, const std::string& path);

void check_members(const Json& object, const Json& schema, const std::string& path) {
  const Json& properties = schema.at("properties");
  for (const auto& [key, member] : object.items()) {
    if (!properties.contains(key)) {
      throw InputError(fmt::format("unknown key {}; did you mean \"{}\"?",
                                   shown(child_path(path, key)),
                                   suggest_key(key, properties, path)));
    }
    check_value(member, properties[key], child_path(path, key));
  }
  for (const Json& key : schema.value("required", Json::array())) {
    if (!object.contains(key)) {
      throw InputError(fmt::format("{} is missing, and must be {}", child_path(path, key),
                                   allowed_by(properties[key.get<std::string>()])));
    }
  }
}

void check_value(const Json& value, const Json& schema, const std::string& path) {
  const Json branches = schema.value("anyOf", Json::array({schema}));
  const auto branch = std::find_if(branches.begin(), branches.end(),
                                   [&](const Json& option) { return has_type_of(value, option); });
  if (branch == branches.end() || !within_bounds(value, *branch)) {
    throw InputError(fmt::format("{} is {}, but must be {}", path.empty() ? "the config" : path,
                                 shown(value),
                                 allowed_by(branch == branches.end() ? schema : *branch)));
  }
  if (value.is_object()) {
    check_members(value, *branch, path);
  }
  for (std::size_t i = 0; value.is_array() && i < value.size(); ++i) {
    check_value(value[i], branch->at("items"), fmt::format("{}[{}]", path, i));
  }
}

}  // namespace

std::string_view config_schema_text() {
  return generated::kConfigSchema;
}

void check_against_schema(const Json& config) {
  check_value(config, config_schema(), "");
}

}  // namespace qpcp
