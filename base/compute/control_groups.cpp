#include "base/compute/control_groups.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <set>
#include <sstream>
#include <vector>

#include "base/compute/kernel_files.hpp"

namespace qpcp::internal {
namespace {

using Folder = std::filesystem::path;

/// A hierarchy of groups, from `top` down, as the file system shows it at `point`.
struct Mount {
  Folder top;
  Folder point;
};

bool lists(const std::string& comma_separated, const std::string& name) {
  return (',' + comma_separated + ',').find(',' + name + ',') != std::string::npos;
}

/// Where version 1's hierarchy for `controller` is mounted, or version 2's if that is empty.
std::vector<Mount> mounts_of(const Folder& root, const std::string& controller) {
  std::vector<Mount> mounts{{"/", Folder("/sys/fs/cgroup") / controller}};  // The usual place.
  std::ifstream table(root / "proc/self/mountinfo");
  for (std::string line; std::getline(table, line);) {
    // ID PARENT DEVICE TOP POINT ... - TYPE SOURCE OPTIONS
    std::istringstream words(line);
    const std::vector<std::string> fields{std::istream_iterator<std::string>(words), {}};
    if (fields.size() >= 10 &&
        (controller.empty() ? fields.end()[-3] == "cgroup2" : lists(fields.back(), controller))) {
      mounts.push_back({fields[3], fields[4]});
    }
  }
  return mounts;
}

/// The folders of this process's groups that may have `controller`, and of all above them.
std::set<Folder> enclosing_groups(const Folder& root, const std::string& controller) {
  std::set<Folder> folders;
  std::ifstream table(root / "proc/self/cgroup");
  for (std::string id, controllers, group; std::getline(table, id, ':') &&
                                           std::getline(table, controllers, ':') &&
                                           std::getline(table, group);) {
    if (!controllers.empty() && !lists(controllers, controller)) {
      continue;
    }
    for (const Mount& mount : mounts_of(root, controllers.empty() ? "" : controller)) {
      const Folder below = Folder(group).lexically_relative(mount.top);
      if (below.empty() || *below.begin() == "..") {
        continue;
      }
      Folder folder = root / mount.point.relative_path();
      folders.insert(folder);
      for (const Folder& name : below) {
        folders.insert(folder /= name);
      }
    }
  }
  return folders;
}

/// A group has the files of one version only. The word "max" stands for no limit.
double memory_left_in(const Folder& group) {
  const auto limit = [&](const char* file, std::string_view key = {}) {
    return number_in(group / file, key).value_or(kUnlimited);
  };
  const auto use = [&](const char* file, std::string_view key = {}) {
    return number_in(group / file, key).value_or(0);
  };
  const auto left = [](double allowed, double used, double caches) {
    return std::max(0.0, allowed - std::max(0.0, used - caches));
  };
  const char* stat = "memory.stat";
  const double version_1 =
      left(std::min(limit("memory.limit_in_bytes"), limit(stat, "hierarchical_memory_limit")),
           use("memory.usage_in_bytes"),
           use(stat, "total_active_file") + use(stat, "total_inactive_file"));
  const double version_2 =
      left(std::min(limit("memory.max"), limit("memory.high")), use("memory.current"),
           use(stat, "active_file") + use(stat, "inactive_file") + use(stat, "slab_reclaimable"));
  return std::min(version_1, version_2);
}

/// The CPU time allowed in each second. The word "max", or −1, stands for no limit.
double cpu_quota_of(const Folder& group) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    quota = number_in(group / "cpu.cfs_quota_us").value_or(0);
    period = number_in(group / "cpu.cfs_period_us").value_or(0);
  }
  return quota > 0 && period > 0 ? quota / period : kUnlimited;
}

}  // namespace

double control_group_memory(const Folder& root) {
  double bytes = kUnlimited;
  for (const Folder& group : enclosing_groups(root, "memory")) {
    bytes = std::min(bytes, memory_left_in(group));
  }
  return bytes;
}

int control_group_cores(int cores, const Folder& root) {
  double quota = cores;
  for (const Folder& group : enclosing_groups(root, "cpu")) {
    quota = std::min(quota, cpu_quota_of(group));
  }
  return static_cast<int>(std::ceil(quota));
}

}  // namespace qpcp::internal
