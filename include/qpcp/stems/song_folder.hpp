#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

#include "qpcp/stems/song_file.hpp"

// Finding a song's stems by their names, in any letter case and with any audio extension. No audio
// is read here; loading checks the names against it. docs/songs.md has the rules.

namespace qpcp {

std::vector<std::filesystem::path> audio_files(const std::filesystem::path& folder);

/// The songs at most `depth` levels under `root`, relative to it: folders and .stem.mp4 files.
std::vector<std::filesystem::path> song_folders(const std::filesystem::path& root, int depth = 2);

/// What a song is called: its path without any ".stem.mp4" or ".stem.m4a".
std::filesystem::path song_name(const std::filesystem::path& song);

/// The file's name in lower case, without its extension.
std::string stem_name(const std::filesystem::path& file);

/// What tables call a source: "vocals" for Vox or vocals.wav. Any other name loses its extension.
std::string source_name(const std::string& name);

/// Of the names of a system's sources, those that its mean is of: not the mixture, nor a sum of
/// others, unless they are known to be `disjoint`. A stem and all the rest have no mean.
std::vector<std::string> averaged_stems(const std::vector<std::string>& names, bool disjoint);

// These throw InputError if a stem is missing, or if two files could be it.

/// The file with just this name.
AudioSource require_stem(const std::filesystem::path& folder, std::string_view name);

/// The true stems in a song's folder or in a .stem.mp4.
Stems song_stems(const std::filesystem::path& song);

/// Likewise, but one file is enough.
Stems any_stems(const std::filesystem::path& song);

/// Another name for `song_stems`.
Stems plain_stems(const std::filesystem::path& folder);

/// The estimates in one folder, or in the only song beneath it. One part is enough.
Stems estimated_stems(const std::filesystem::path& folder);

/// A system's estimates of `[SPLIT/]SONG`, in ROOT/[MODEL/][SPLIT/]SONG or in files named for it.
Stems estimated_stems(const std::filesystem::path& root, const std::filesystem::path& song);

/// The stems' `files`, unless a layout or a caller has set the parts; then those, taken as given.
std::vector<SongFile> files_of(const Stems& stems);

}  // namespace qpcp
