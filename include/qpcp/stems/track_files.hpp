#pragma once

#include <filesystem>
#include <variant>
#include <vector>

#include "qpcp/stems/remarks.hpp"
#include "qpcp/stems/song_file.hpp"

// Finding the references and estimates that a user's paths stand for. No audio is read.

namespace qpcp {

/// One song's references and estimates.
struct TrackFiles {
  std::vector<SongFile> references;
  std::vector<SongFile> estimates;
  std::filesystem::path name;  ///< "[SPLIT/]SONG", as far as the references' path tells.
  bool in_order = false;       ///< Both sides were given file by file, and pair as given.
  bool lone_estimate = false;  ///< One file was given, and only its scores are wanted.
};

/// Whether the folder holds songs. One with a folder per stem can be both that and a song.
bool is_song_tree(const std::filesystem::path& path);

/// Each path is a file, a song's folder or a .stem.mp4; the estimates' may also be a system's whole
/// tree. Throws InputError.
TrackFiles track_files(const std::vector<std::filesystem::path>& references,
                       const std::vector<std::filesystem::path>& estimates);

struct ListedTrack {
  std::filesystem::path name;  ///< Relative to the references' root.
  std::variant<TrackFiles, Incomplete> files;
};

/// The songs under `references`, each with its estimates. A split without any is left out, with a
/// note. Throws InputError if no song has estimates.
std::vector<ListedTrack> find_tracks(const std::filesystem::path& references,
                                     const std::filesystem::path& estimates, const Remarks& remark);

}  // namespace qpcp
