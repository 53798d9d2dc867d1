#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace qpcp {

/// One source to be scored.
struct SourceFiles {
  std::string name;
  std::vector<std::filesystem::path> references;  ///< To be summed.
  std::filesystem::path estimate;
};

/// Pairs files in the order given. Two folders are paired by file name, and what is left of them in
/// name order; a `mixture` is ignored, and an `accompaniment` that has no reference gets the sum of
/// the stems that have no estimate. Throws InputError if the counts differ.
std::vector<SourceFiles> pair_sources(const std::vector<std::filesystem::path>& references,
                                      const std::vector<std::filesystem::path>& estimates);

}  // namespace qpcp
