#pragma once

#include <string>

#include "qpcp/io/json.hpp"

// A protocol is a named set of the settings in which the paper's text, its authors' code and
// today's practice differ.

namespace qpcp {

/// The JSON Schema of a config's `protocol`.
Json protocol_schema();

/// From a name, a base with changes, or null: an object with `base` and every setting.
Json complete_protocol(Json given);

/// Whether clips are separated and scored at their own rate, unless `stft.rate` says otherwise.
bool keeps_own_rate(const Json& protocol);

/// Without the settings that act only after every clip has its scores.
Json scoring_settings(Json protocol);

/// "authors", or "authors with order = low_rank_first".
std::string describe_protocol(const Json& resolved_config);

}  // namespace qpcp
