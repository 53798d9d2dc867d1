#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>
#include <algorithm>
#include <array>
#include <memory>
#include <sstream>

#include "base/compute/control_groups.hpp"
#include "base/compute/kernel_files.hpp"
#include "base/compute/system.hpp"

namespace qpcp::internal {
namespace {

constexpr double kKibibyte = 1024;

cpu_set_t allowed_cores() {
  cpu_set_t cores{};
  sched_getaffinity(0, sizeof(cores), &cores);
  return cores;
}

void allow_every_thread(const cpu_set_t* cores) {
  std::error_code absent;
  for (const auto& thread : std::filesystem::directory_iterator("/proc/self/task", absent)) {
    sched_setaffinity(std::stoi(thread.path().filename()), sizeof(*cores), cores);
  }
}

}  // namespace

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

bool reset_peak_memory() {
  return static_cast<bool>(std::ofstream("/proc/self/clear_refs") << '5' << std::flush);
}

double peak_memory() {
  return kKibibyte * number_in("/proc/self/status", "VmHWM:").value_or(0);
}

std::optional<double> busy_seconds() {
  const cpu_set_t allowed = allowed_cores();
  std::ifstream stat("/proc/stat");
  double all_ticks = 0;
  for (std::string line; std::getline(stat, line) && line.starts_with("cpu");) {
    std::istringstream fields(line.substr(3));
    if (int core = 0; line[3] != ' ' && fields >> core && CPU_ISSET(core, &allowed)) {
      std::array<double, 8> ticks{};
      for (double& count : ticks) {
        fields >> count;
      }
      const auto [user, nice, kernel, idle, waiting, interrupts, soft_interrupts, stolen] = ticks;
      all_ticks += user + nice + kernel + interrupts + soft_interrupts + stolen;
    }
  }
  // Some sandboxes show only zeros.
  return all_ticks > 0 ? std::optional(all_ticks / static_cast<double>(sysconf(_SC_CLK_TCK)))
                       : std::nullopt;
}

void confined_to(int cores, const std::function<void()>& work) {
  const cpu_set_t allowed = allowed_cores();
  cpu_set_t chosen{};
  // The scheduler has put this thread on a core that is likely to be free.
  const int first = std::max(sched_getcpu(), 0);
  for (int step = 0; step < CPU_SETSIZE && CPU_COUNT(&chosen) < cores; ++step) {
    if (const int core = (first + step) % CPU_SETSIZE; CPU_ISSET(core, &allowed)) {
      CPU_SET(core, &chosen);
    }
  }
  const std::unique_ptr<const cpu_set_t, void (*)(const cpu_set_t*)> restore(&allowed,
                                                                             allow_every_thread);
  allow_every_thread(&chosen);
  work();
}

}  // namespace qpcp::internal
