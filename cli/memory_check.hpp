#pragma once

#include <filesystem>

#include "qpcp/compute/memory.hpp"
#include "qpcp/io/error.hpp"

namespace qpcp::cli {

/// Refuses work on `file` that would not fit, before any of it is done.
inline void require_memory(const std::filesystem::path& file, double bytes) {
  if (const std::string lack = lack_of_memory(bytes); !lack.empty()) {
    throw InputError(file, lack);
  }
}

}  // namespace qpcp::cli
