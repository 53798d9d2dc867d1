#include "qpcp/compute/memory.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <algorithm>

#include "base/compute/system.hpp"

namespace qpcp {

double available_memory() {
  const double system = internal::system_memory();
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
    return system;
  }
  return std::clamp(static_cast<double>(limit.rlim_cur) - internal::address_space_used(), 0.0,
                    system);
}

void release_free_memory() {
  internal::trim_heap();
}

std::string lack_of_memory(double bytes) {
  const double available = available_memory();
  return bytes > available ? fmt::format("needs about {} of memory, but {} is available",
                                         format_bytes(bytes), format_bytes(available))
                           : "";
}

std::string format_bytes(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", bytes / 1e6)
                     : fmt::format("{:.1f} GB", bytes / 1e9);
}

}  // namespace qpcp
