#include "qpcp/compute/memory.hpp"

#include <fmt/core.h>
#include <malloc.h>
#include <sys/resource.h>
#include <algorithm>

#include "qpcp/compute/internal/control_groups.hpp"
#include "qpcp/compute/internal/kernel_files.hpp"

namespace qpcp {
namespace {

constexpr double kKibibyte = 1024;

double system_memory() {
  return kKibibyte *
         internal::number_in("/proc/meminfo", "MemAvailable:").value_or(internal::kUnlimited);
}

double address_space_left() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
    return internal::kUnlimited;
  }
  const double used = kKibibyte * internal::number_in("/proc/self/status", "VmSize:").value_or(0);
  return std::max(0.0, static_cast<double>(limit.rlim_cur) - used);
}

}  // namespace

double available_memory() {
  return std::min({system_memory(), internal::control_group_memory(), address_space_left()});
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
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
