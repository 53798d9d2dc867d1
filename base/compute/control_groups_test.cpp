#include "base/compute/control_groups.hpp"

#include <cmath>
#include <fstream>

#include "tests/support.hpp"

namespace qpcp::test {
namespace {

/// A made-up /proc and /sys.
class ControlGroups : public testing::Test {
 protected:
  void put(const std::string& file, const std::string& text) const {
    std::ofstream(root_ / file) << text << '\n';
  }
  [[nodiscard]] double memory() const { return internal::control_group_memory(root_.path()); }
  [[nodiscard]] int cores() const { return internal::control_group_cores(64, root_.path()); }

 private:
  Scratch root_;
};

TEST_F(ControlGroups, NoFilesOrNoLimitsLeaveEverything) {
  EXPECT_TRUE(std::isinf(memory()));
  EXPECT_EQ(cores(), 64);
  put("proc/self/cgroup", "1:cpu:/\n0::/");
  put("sys/fs/cgroup/memory.max", "max");
  put("sys/fs/cgroup/memory.current", "500");
  put("sys/fs/cgroup/cpu.max", "max 100000");
  put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1");
  put("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000");
  EXPECT_TRUE(std::isinf(memory()));
  EXPECT_EQ(cores(), 64);
}

TEST_F(ControlGroups, Version2TakesTheTightestOfNestedGroups) {
  put("proc/self/cgroup", "0::/job:7/step");
  put("sys/fs/cgroup/other/memory.max", "1");
  put("sys/fs/cgroup/job:7/step/memory.max", "9000");
  EXPECT_EQ(memory(), 9000);
  put("sys/fs/cgroup/job:7/step/memory.high", "8000");
  EXPECT_EQ(memory(), 8000);
  put("sys/fs/cgroup/job:7/memory.max", "10000");
  put("sys/fs/cgroup/job:7/memory.current", "7000");
  EXPECT_EQ(memory(), 3000);
  put("sys/fs/cgroup/job:7/memory.stat",
      "anon 3000\nfile 3900\nshmem 900\ninactive_file 2000\nactive_file 1000\nslab_reclaimable 50");
  EXPECT_EQ(memory(), 6050);
  put("sys/fs/cgroup/job:7/memory.high", "2000");
  EXPECT_EQ(memory(), 0);

  put("sys/fs/cgroup/job:7/step/cpu.max", "400000 100000");
  EXPECT_EQ(cores(), 4);
  put("sys/fs/cgroup/job:7/cpu.max", "125000 50000");
  EXPECT_EQ(cores(), 3);
  put("sys/fs/cgroup/cpu.max", "1000 100000");
  EXPECT_EQ(cores(), 1);
}

TEST_F(ControlGroups, Version1IsFoundWhereAContainerMountsItsOwnPart) {
  put("proc/self/cgroup", "5:cpuset:/x\n4:memory:/docker/a/b\n3:cpu,cpuacct:/docker/a/b\n0::/");
  put("proc/self/mountinfo",
      "31 23 0:30 /docker/a /groups/time rw shared:9 - cgroup cgroup rw,cpu,cpuacct\n"
      "32 23 0:31 /docker/a /groups/space rw - cgroup cgroup rw,memory\n"
      "33 23 0:31 /docker/z /groups/foreign rw - cgroup cgroup rw,memory");
  put("groups/foreign/memory.limit_in_bytes", "1");
  put("groups/space/b/memory.limit_in_bytes", "5000");
  put("groups/space/b/memory.usage_in_bytes", "3000");
  put("groups/space/b/memory.stat", "inactive_file 1\ntotal_inactive_file 700");
  EXPECT_EQ(memory(), 2700);
  put("groups/space/memory.limit_in_bytes", "9223372036854771712");
  put("groups/space/memory.stat", "hierarchical_memory_limit 2000");
  EXPECT_EQ(memory(), 2000);

  put("groups/time/b/cpu.cfs_quota_us", "200000");
  put("groups/time/b/cpu.cfs_period_us", "100000");
  EXPECT_EQ(cores(), 2);
}

}  // namespace
}  // namespace qpcp::test
