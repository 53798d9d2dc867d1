#include "runner/config/schema.hpp"

#include "generated/config_keys.hpp"
#include "qpcp/datasets/layouts.hpp"
#include "qpcp/eval/scores.hpp"
#include "runner/config/protocol.hpp"
#include "runner/config/solver_settings.hpp"
#include "runner/methods/method.hpp"

namespace qpcp {
namespace {

/// A method as an object.
Json method_schema(const Method& method) {
  constexpr std::size_t kMaxNameLength = 100;
  Json free_name = any_text(1);
  free_name["maxLength"] = kMaxNameLength;
  std::vector<Setting> settings = method.settings;
  settings.insert(settings.begin(),
                  method.named_by_user()
                      ? Setting{"name", "What the tables call it.", free_name}
                      : Setting{"name", "The method.", any_name_of({method.name})});
  Json schema = object_schema(settings);
  schema["description"] = method.description;
  Json& properties = schema["properties"];
  if (!method.named_by_user()) {
    properties["label"] = free_name;
    properties["label"]["description"] = "What the tables call it, if not by its name.";
  }
  // What a function follows depends on its signature.
  const Json asks_all{{"asks", properties.value("/asks/items/enum"_json_pointer, Json::array())}};
  for (const std::string key : {"k", "refinements", "solver"}) {
    if (method.follows(asks_all, key)) {
      properties[key] = {{"$ref", "#/properties/" + key}};
    }
  }
  if (method.follows(asks_all, "stft")) {
    properties["stft"] = {{"$ref", "#/definitions/stft"}};
  }
  properties["grid"] = {{"$ref", "#/definitions/grid"}};
  return schema;
}

/// Parts that the methods share.
Json definitions(const Json& keys) {
  Json stft = keys["stft"];
  stft["properties"].erase("rate");  // It sets what is scored, so all methods must share it.
  Json& hop = stft["properties"]["hop"];
  hop = {{"description", "null stands for a quarter of the window."},
         {"anyOf", {hop, {{"type", "null"}}}}};
  return {{"stft", stft},
          {"grid",
           {{"description", "For each of some settings, the values to try."},
            {"type", "object"},
            {"additionalProperties", {{"type", "array"}, {"minItems", 1}}}}}};
}

/// The keys that a published table may state.
Json papers_settings(const Json& keys) {
  Json settings{{"dataset.excerpt", {{"$ref", "#/properties/dataset/properties/excerpt"}}}};
  for (const std::string section : {"protocol/anyOf/1", "solver", "stft"}) {
    const std::string path = '/' + section + "/properties";
    for (const auto& key : keys[Json::json_pointer(path)].items()) {
      settings[section.substr(0, section.find('/')) + '.' + key.key()] = {
          {"$ref", "#/properties" + path + '/' + key.key()}};
    }
  }
  settings.erase("protocol.base");
  return settings;
}

Json any_method() {
  std::vector<std::string> names;
  Json forms = Json::array();
  for (const Method& method : methods()) {
    forms.push_back(method_schema(method));
    if (!method.named_by_user()) {
      names.push_back(method.name);
    }
  }
  forms.insert(forms.begin(), any_name_of(names));
  return {{"anyOf", forms}};
}

}  // namespace

const Json& config_schema() {
  static const Json whole = [] {
    Json schema = parse_json(generated::kConfigKeys);
    Json& keys = schema["properties"];
    for (const LayoutInfo& layout : layouts()) {
      keys["dataset"]["properties"]["layout"]["enum"].push_back(layout.name);
    }
    Json& row = keys["published"]["items"]["properties"]["rows"]["items"]["properties"];
    Json metrics;
    for (const Metric& metric : kAllMetrics) {
      row[std::string(metric.name)] = {
          {"description", metric.in_decibels() ? "In dB." : "In percent."}, {"type", "number"}};
      metrics["enum"].push_back(metric.name);
    }
    Json& column = keys["tables"]["items"]["properties"]["columns"]["items"]["anyOf"];
    row["daggers"]["items"] = column[0] = column[1]["properties"]["metric"] = metrics;
    keys["tuning"]["properties"]["metric"].update(metrics);
    keys["protocol"] = protocol_schema();
    keys["solver"] = solver_schema();
    keys["methods"]["items"] = any_method();
    keys["published"]["items"]["properties"]["settings"]["properties"] = papers_settings(keys);
    schema["definitions"] = definitions(keys);
    return schema;
  }();
  return whole;
}

std::string config_schema_text() {
  return to_text(config_schema());
}

}  // namespace qpcp
