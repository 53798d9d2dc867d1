#pragma once

#include <filesystem>

#include "qpcp/io/descriptor.hpp"

namespace qpcp {

/// An advisory lock between processes that write to one folder. The kernel releases it when its
/// holder dies, however that happens. Taking it clears the litter of writers that were killed.
///
/// On a file system without locks it counts as held: work may then be done twice, but atomic writes
/// keep every file whole.
class FolderLock {
 public:
  enum class Wait { no, yes };

  /// Creates the folder if needed. Throws OutputError.
  FolderLock(const std::filesystem::path& folder, Wait wait);

  /// False if another process has the lock and the caller chose not to wait.
  [[nodiscard]] bool held() const { return held_; }

 private:
  Descriptor file_;
  bool held_ = true;
};

}  // namespace qpcp
