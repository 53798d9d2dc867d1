#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "qpcp/stems/song_file.hpp"

// A file's label is its name less titles and decorations. Nothing here touches the disk.

namespace qpcp {

/// Labels files that belong together. What they all start or end with says nothing of a stem.
std::vector<SongFile> label_files(const std::vector<std::filesystem::path>& paths,
                                  std::string_view title);

/// Likewise for streams, or whatever else has a `source` and a `name`.
std::vector<SongFile> label_by_name(std::vector<SongFile> files, std::string_view title);

/// Whether the file is named for this song and a stem: "1_TITLE_(Vocals)", "TITLE - drums".
bool is_named_for(const std::filesystem::path& file, std::string_view title);

/// Whether the name is the title and then decorations, as Open-Unmix's folder "TITLE_umxl".
bool is_decorated_title(std::string_view name, std::string_view title);

}  // namespace qpcp
