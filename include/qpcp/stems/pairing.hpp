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

/// Pairs files in the order given, and folders by the names in them, as `load_track` would if the
/// audio bore the names out. Throws InputError unless each source has files of its own, and just
/// one as its estimate.
std::vector<SourceFiles> pair_sources(const std::vector<std::filesystem::path>& references,
                                      const std::vector<std::filesystem::path>& estimates);

}  // namespace qpcp
