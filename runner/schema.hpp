#pragma once

#include <string_view>

#include "qpcp/io/json.hpp"

namespace qpcp {

/// The text of schema/config.schema.json, where every key and range of a config is declared.
std::string_view config_schema_text();

/// Throws InputError for the first fault: an unknown key with the nearest valid one, or a wrong
/// value with its path and what is allowed.
void check_against_schema(const Json& config);

}  // namespace qpcp
