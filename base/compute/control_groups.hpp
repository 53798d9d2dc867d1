#pragma once

#include <filesystem>

// What Linux's control groups, of version 1 or 2, allow this process. Containers, systemd and Slurm
// set them. Groups nest, and the tightest counts. `root` is the folder that holds proc/ and sys/.

namespace qpcp::internal {

/// The bytes left under the memory limits, counting caches that the kernel can drop as free.
/// Infinite if there is no limit.
double control_group_memory(const std::filesystem::path& root = "/");

/// `cores`, or fewer if the CPU quota, rounded up, keeps fewer busy.
int control_group_cores(int cores, const std::filesystem::path& root = "/");

}  // namespace qpcp::internal
