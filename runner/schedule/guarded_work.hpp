#pragma once

#include <unistd.h>
#include <atomic>

#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "runner/schedule/task_plan.hpp"

// What separating a clip for its scores and separating it for its time have in common.

namespace qpcp {

/// Runs `work`; if it fails, those of `tasks` that are left get the cause as their problem.
template <typename Work>
void guard_tasks(const std::vector<Task*>& tasks, const Work& work) {
  std::string problem;
  try {
    return work();
  } catch (const OutputError&) {
    throw;
  } catch (const std::bad_alloc&) {
    problem = "ran out of memory";
  } catch (const std::exception& error) {
    problem = error.what();
  }
  for (Task* task : tasks) {
    task->problem = problem;
  }
}

/// Where a method may keep files while it works. The clip's lock guards it, so whatever is there
/// at first was left by a run that was killed.
class ScratchFolder {
 public:
  explicit ScratchFolder(fs::path path) : path_(std::move(path)) { clear(); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { clear(); }

  /// That of a clip, in a run's folder.
  ScratchFolder(const fs::path& folder, const ClipPlan& plan)
      : ScratchFolder(folder / record_folder(plan.clip.name) / ".scratch") {}

  [[nodiscard]] const fs::path& path() const { return path_; }

  /// A new one inside. It is named by process too, since a killed run's program may still be
  /// writing to its own.
  ScratchFolder next() {
    return ScratchFolder(path_ / (std::to_string(::getpid()) + '-' + std::to_string(count_++)));
  }

 private:
  void clear() const {
    std::error_code ignored;  // Litter is harmless.
    fs::remove_all(path_, ignored);
  }

  fs::path path_;
  std::atomic<int> count_ = 0;
};

}  // namespace qpcp
