#include <malloc.h>
#include <sys/mman.h>
#include <algorithm>

#include "base/compute/control_groups.hpp"
#include "base/compute/kernel_files.hpp"
#include "base/compute/system.hpp"

namespace qpcp::internal {

constexpr double kKibibyte = 1024;

double system_memory() {
  return std::min(kKibibyte * number_in("/proc/meminfo", "MemAvailable:").value_or(kUnlimited),
                  control_group_memory());
}

double address_space_used() {
  return kKibibyte * number_in("/proc/self/status", "VmSize:").value_or(0);
}

int core_quota() {
  return control_group_cores(std::numeric_limits<int>::max());
}

void trim_heap() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

void advise(void* pages, std::size_t bytes, PageAdvice advice) {
  if (advice != PageAdvice::populate) {
    madvise(pages, bytes, advice == PageAdvice::huge ? MADV_HUGEPAGE : MADV_DONTNEED);
    return;
  }
#ifdef MADV_POPULATE_WRITE  // From Linux 5.14.
  madvise(pages, bytes, MADV_POPULATE_WRITE);
#endif
}

int eager_mapping_flag() {
  return MAP_POPULATE;
}

std::string processor_model() {
  std::ifstream cpuinfo("/proc/cpuinfo");
  for (std::string line; std::getline(cpuinfo, line);) {
    if (const std::size_t colon = line.find(": ");
        line.starts_with("model name") && colon != std::string::npos) {
      return line.substr(colon + 2);
    }
  }
  return "";
}

}  // namespace qpcp::internal
