#include <unistd.h>
#include <limits>

#include "base/compute/system.hpp"

namespace qpcp::internal {

/// All the memory that is installed, used or not. macOS and the BSDs have this name too.
double system_memory() {
#ifdef _SC_PHYS_PAGES
  if (const auto pages = static_cast<double>(sysconf(_SC_PHYS_PAGES)); pages > 0) {
    return pages * static_cast<double>(sysconf(_SC_PAGESIZE));
  }
#endif
  return std::numeric_limits<double>::infinity();
}

double address_space_used() {
  return 0;
}

int core_quota() {
  return std::numeric_limits<int>::max();
}

void trim_heap() {}

void advise(void* /*pages*/, std::size_t /*bytes*/, PageAdvice /*advice*/) {}

int eager_mapping_flag() {
  return 0;
}

std::string processor_model() {
  return "";
}

bool reset_peak_memory() {
  return false;
}

double peak_memory() {
  return 0;
}

std::optional<double> busy_seconds() {
  return std::nullopt;
}

void confined_to(int /*cores*/, const std::function<void()>& work) {
  work();
}

}  // namespace qpcp::internal
