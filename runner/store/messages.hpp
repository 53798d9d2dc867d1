#pragma once

#include <map>
#include <string>
#include <vector>

namespace qpcp {

/// Collects what there is to say of a run's results, so that each thing is said once.
class Messages {
 public:
  void add(const std::string& clip, const std::string& variant, const std::string& message);

  /// "CLIP (VARIANTS): MESSAGE", by clip. The variants are left out if they are all `variants`.
  [[nodiscard]] std::vector<std::string> by_clip(std::size_t variants) const;

  /// Likewise, but what holds for all `clips` comes first, in one line, so that it hides no other.
  [[nodiscard]] std::vector<std::string> condensed(std::size_t variants, std::size_t clips) const;

 private:
  /// By clip and message, the variants that it is about.
  std::map<std::string, std::map<std::string, std::vector<std::string>>> said_;
};

}  // namespace qpcp
