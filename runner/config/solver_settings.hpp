#pragma once

#include "qpcp/io/json.hpp"
#include "qpcp/solver/options.hpp"

// A config's section `solver`. Its defaults and ranges are those of the solver library.

namespace qpcp {

Json solver_schema();

/// The profile's options with the section's changes. Throws InputError.
PcpOptions read_solver(const Json& section);

/// Every key of the section that the options' loop uses, but the profile.
Json solver_json(const PcpOptions& options);

/// From a `solver_json`, a section that names the profile, in place of the keys that make it one.
Json with_profile_named(Json section);

}  // namespace qpcp
