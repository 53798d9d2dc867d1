#pragma once

#include <filesystem>
#include <set>
#include <vector>

#include "qpcp/stems/song_file.hpp"

// From folders to labelled files. No audio is read.

namespace qpcp {

bool is_stem_mp4(const std::filesystem::path& path);

/// Whether this is one song: a .stem.mp4, a folder of audio files, or a folder per stem.
bool is_song(const std::filesystem::path& path);

/// Throws InputError if two files differ only in their extension or letter case.
void require_distinct_names(const std::vector<std::filesystem::path>& paths);

/// A song's files; none if it holds no audio. Throws InputError. In a folder with a folder per
/// source and a file per song, as in LibriMix, the song SOURCE/NAME.wav has the path NAME.
std::vector<SongFile> song_files(const std::filesystem::path& song);

/// The names of the songs in such a folder; none if it is of another kind.
std::set<std::string> songs_by_source(const std::filesystem::path& folder);

/// Whether datasets call a split this: "train", "test" and the like.
bool is_usual_split(const std::string& name);

/// The last part of a path, also if it is "." or ends in a slash.
std::string last_name(const std::filesystem::path& path);

}  // namespace qpcp
