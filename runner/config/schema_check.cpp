#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"
#include "runner/config/schema.hpp"

// This covers just the keywords that the schema uses. General validators answer a failed anyOf with
// every branch's complaints, and cannot suggest a key.

namespace qpcp {
namespace {

std::string shown(const Json& value) {
  constexpr std::size_t kMaxShown = 60;
  const std::string text = value.dump();
  return text.size() <= kMaxShown ? text : printable(text.substr(0, kMaxShown)) + "…";
}

std::string child_path(const std::string& path, const std::string& key) {
  return path.empty() ? key : path + '.' + key;
}

/// " from 1 to 9", " above 0".
std::string range_of(const Json& schema) {
  const auto bound = [&](const char* keyword) { return schema.at(keyword).dump(); };
  if (schema.contains("minimum") && schema.contains("maximum")) {
    return fmt::format(" from {} to {}", bound("minimum"), bound("maximum"));
  }
  std::vector<std::string> limits;
  for (const auto& [keyword, words] : {std::pair{"minimum", " of at least "},
                                       {"exclusiveMinimum", " above "},
                                       {"maximum", " at most "},
                                       {"exclusiveMaximum", " below "}}) {
    if (schema.contains(keyword)) {
      limits.push_back(words + bound(keyword));
    }
  }
  return join(limits, " and");
}

/// What a schema allows, in words.
std::string allowed_by(const Json& schema) {
  std::vector<std::string> options;
  for (const Json& branch : schema.value("anyOf", Json::array())) {
    if (std::string option = allowed_by(branch); std::ranges::count(options, option) == 0) {
      options.push_back(std::move(option));
    }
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
    return (type == "number" ? "a number" : "a whole number") + range_of(schema);
  }
  if (type == "array") {
    return schema.contains("maxItems")
               ? fmt::format("a list of {} to {} {}items", bound("minItems"), bound("maxItems"),
                             schema.contains("uniqueItems") ? "different " : "")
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
           number < schema.value("exclusiveMaximum", HUGE_VAL) &&
           (schema["type"] == "number" || number == std::floor(number));
  }
  if (value.is_string()) {
    return between(static_cast<double>(code_points(value.get<std::string>())), "minLength",
                   "maxLength");
  }
  const auto occurs_once = [&](const Json& item) {
    return std::count(value.begin(), value.end(), item) == 1;
  };
  return !value.is_array() || (between(static_cast<double>(value.size()), "minItems", "maxItems") &&
                               (!schema.contains("uniqueItems") ||
                                std::all_of(value.begin(), value.end(), occurs_once)));
}

/// Where a key is allowed.
struct Place {
  std::string section;  ///< Its path, with [] for any item of a list.
  std::string text;
};

void collect_places(const std::string& key, const Json& schema, const std::string& path,
                    std::vector<Place>& places) {
  for (const Json& branch : schema.value("anyOf", Json::array())) {
    collect_places(key, branch, path, places);
  }
  if (schema.contains("items")) {
    collect_places(key, schema["items"], path + "[]", places);
  }
  const Json properties = schema.value("properties", Json::object());
  if (properties.contains(key) && path != "methods[]") {
    places.push_back({path, path.empty() ? "at the top level" : "in " + path});
  } else if (properties.contains(key)) {
    const Json& name = properties["name"];
    places.push_back({path, name.contains("enum")
                                ? "in the method " + name["enum"][0].get<std::string>()
                                : "in a method with " + schema["required"].back().dump()});
  }
  for (const auto& [name, child] : properties.items()) {
    collect_places(key, child, child_path(path, name), places);
  }
}

/// The same key in another section, or else the nearest key in this one; and where it is allowed.
std::string advice_on_key(const std::string& key, const Json& properties, const std::string& path) {
  std::vector<Place> places;
  collect_places(key, config_schema(), "", places);
  std::vector<std::string> siblings;
  for (const auto& property : properties.items()) {
    siblings.push_back(property.key());
  }
  const auto section = std::ranges::find_if(
      places, [](const Place& place) { return place.section.find('[') == std::string::npos; });
  std::vector<std::string> advice;
  if (section == places.end() || !section->section.empty()) {
    advice.push_back(
        fmt::format("did you mean \"{}\"?", section == places.end()
                                                ? child_path(path, nearest_word(key, siblings))
                                                : child_path(section->section, key)));
  }
  if (!places.empty()) {
    std::vector<std::string> texts(places.size());
    std::ranges::transform(places, texts.begin(), &Place::text);
    advice.push_back(fmt::format("\"{}\" is allowed {}", key, first_few(texts)));
  }
  return join(advice, " ");
}

void check_members(const Json& object, const Json& schema, const std::string& path) {
  if (!schema.contains("properties")) {
    return;  // A map, which has a parser of its own.
  }
  const Json& properties = schema["properties"];
  for (const auto& [key, member] : object.items()) {
    if (!properties.contains(key)) {
      throw InputError(fmt::format("unknown key {}; {}", shown(child_path(path, key)),
                                   advice_on_key(key, properties, path)));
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

/// How well an object fits one of several forms: -1 if it lacks a required key or has another name
/// there, and otherwise the number of required keys.
int fit_of(const Json& object, const Json& form) {
  const Json required = form.value("required", Json::array());
  for (const std::string key : required) {
    if (const Json& wanted = form["properties"][key];
        !object.contains(key) || (wanted.contains("enum") && !within_bounds(object[key], wanted))) {
      return -1;
    }
  }
  return static_cast<int>(required.size());
}

/// The complaint about an entry of `methods` that fits none of its forms.
std::string ways_to_fit(const Json& entry, const std::vector<const Json*>& forms,
                        const std::string& path) {
  std::vector<std::string> keys;
  std::vector<std::string> names;
  for (const Json* form : forms) {
    if (const Json& name = form->at("properties").at("name"); name.contains("enum")) {
      names.push_back(name["enum"][0]);
    } else {
      keys.push_back(form->at("required").back());
    }
  }
  return fmt::format(
      "{} is {}, but must be one of {}. If it is an outside system, {} is missing; it needs {}",
      child_path(path, "name"), shown(entry.value("name", Json())), join(names, ", "),
      child_path(path, keys.at(0)), join(keys, " or "));
}

/// The branch of an anyOf that a value is meant for; null if none takes its type.
const Json* branch_for(const Json& value, const Json& schema, const std::string& path) {
  if (!schema.contains("anyOf")) {
    return has_type_of(value, schema) ? &schema : nullptr;
  }
  std::vector<const Json*> forms;
  for (const Json& branch : schema["anyOf"]) {
    if (has_type_of(value, branch)) {
      forms.push_back(&branch);
    }
  }
  if (forms.size() < 2) {
    return forms.empty() ? nullptr : forms[0];
  }
  const Json* best =
      std::ranges::max(forms, {}, [&](const Json* form) { return fit_of(value, *form); });
  if (fit_of(value, *best) < 0) {
    throw InputError(ways_to_fit(value, forms, path));
  }
  return best;
}

}  // namespace

void check_value(const Json& value, const Json& schema, const std::string& path) {
  if (schema.contains("$ref")) {
    return check_value(
        value, config_schema().at(Json::json_pointer(schema["$ref"].get<std::string>().substr(1))),
        path);
  }
  const Json* branch = branch_for(value, schema, path);
  if (branch == nullptr || !within_bounds(value, *branch)) {
    throw InputError(fmt::format("{} is {}, but must be {}", path.empty() ? "the config" : path,
                                 shown(value), allowed_by(branch == nullptr ? schema : *branch)));
  }
  if (value.is_object()) {
    check_members(value, *branch, path);
  }
  for (std::size_t i = 0; value.is_array() && i < value.size(); ++i) {
    check_value(value[i], branch->at("items"), fmt::format("{}[{}]", path, i));
  }
}

void check_against_schema(const Json& config) {
  check_value(config, config_schema(), "");
}

}  // namespace qpcp
