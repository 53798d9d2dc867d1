#pragma once

#include <fmt/core.h>
#include <filesystem>

#include "qpcp/compute/memory.hpp"
#include "qpcp/io/error.hpp"

namespace qpcp::cli {

/// Refuses work on `file` that would not fit, before any of it is done.
inline void require_memory(const std::filesystem::path& file, double bytes) {
  if (const double available = available_memory(); bytes > available) {
    throw InputError(file, fmt::format("needs about {} of memory, but {} is available",
                                       format_bytes(bytes), format_bytes(available)));
  }
}

}  // namespace qpcp::cli
