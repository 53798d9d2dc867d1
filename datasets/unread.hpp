#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "qpcp/stems/remarks.hpp"

namespace qpcp {

/// By a song's title, the files that are read for it. One without any is reported as a failure.
using FilesByTitle = std::map<std::string, std::vector<std::filesystem::path>>;

/// Names the files under `root` that are `of_songs` but belong to none of these, whatever the
/// layout: a further split, a song too deep in the tree, or a second form of one.
void note_unread(const std::filesystem::path& root, const FilesByTitle& songs,
                 bool (*of_songs)(const std::filesystem::path&), const Remarks& remark);

}  // namespace qpcp
