#pragma once

#include <string>

#include "qpcp/io/json.hpp"

namespace qpcp {

/// The JSON Schema of configs: config_keys.json, with what the layouts, the protocols, the methods
/// and the solver declare.
const Json& config_schema();

/// The text of schema/config.schema.json.
std::string config_schema_text();

/// Throws InputError for the first fault: an unknown key with the nearest valid one, or a wrong
/// value with its path and what is allowed.
void check_against_schema(const Json& config);

/// Likewise for one value, against a part of the schema. `path` names it.
void check_value(const Json& value, const Json& schema, const std::string& path);

}  // namespace qpcp
