#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace qpcp {

/// A folder's pictures, with numbers in their names in numerical order: 2 before 10. What else it
/// holds is told in `notes`. Throws InputError if there is none, or two differ only in extension.
std::vector<std::filesystem::path> list_frames(const std::filesystem::path& folder,
                                               std::vector<std::string>& notes);

}  // namespace qpcp
