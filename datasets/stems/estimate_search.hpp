#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "qpcp/stems/song_file.hpp"

namespace qpcp {

/// The files in a folder that are named for the song, as UVR names them.
std::vector<SongFile> files_named_for(const std::filesystem::path& folder,
                                      const std::string& title);

/// The estimates in a folder, or in the only song beneath it. Throws InputError if there are more.
std::vector<SongFile> only_estimates(const std::filesystem::path& folder);

/// The estimates of the song `[SPLIT/]SONG` in a system's tree, where the split may be missing and
/// a model's folder may come between. None if there are none. Throws InputError if several models
/// have them.
std::vector<SongFile> find_estimates(const std::filesystem::path& root,
                                     const std::filesystem::path& song);

}  // namespace qpcp
