#pragma once

#include <string>

#include "qpcp/io/json.hpp"

namespace qpcp {

/// "0.1.0 (commit 1a2b3c4d5e6f)".
std::string version_text();

/// The version and commit, the compiler, library versions, the BLAS kernel and the processor.
Json provenance();

}  // namespace qpcp
