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
  if (method.uses == Uses::solver) {
    for (const char* key : {"k", "refinements"}) {
      properties[key] = {{"$ref", std::string("#/properties/") + key}};
    }
  }
  return schema;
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
    for (const Metric& metric : kAllMetrics) {
      row[std::string(metric.name)] = {{"description", "In dB."}, {"type", "number"}};
      row["daggers"]["items"]["enum"].push_back(metric.name);
    }
    keys["protocol"] = protocol_schema();
    keys["solver"] = solver_schema();
    keys["methods"]["items"] = any_method();
    return schema;
  }();
  return whole;
}

std::string config_schema_text() {
  return to_text(config_schema());
}

}  // namespace qpcp
