#pragma once

#include <map>
#include <string>
#include <vector>

#include "qpcp/io/json.hpp"
#include "qpcp/stems/remarks.hpp"
#include "qpcp/stems/song_file.hpp"

namespace qpcp {

/// Says outright which files make each source; see docs/songs.md.
struct SourceMap {
  /// From a source's name, "mixture" or "ignore" to files' names or shell patterns.
  using Side = std::map<std::string, std::vector<std::string>>;

  Side references;
  Side estimates;
};

/// Throws InputError, naming the key, for anything but a map.
SourceMap parse_source_map(const Json& json);

/// The JSON in a file, once it is known to be a map. Throws InputError, naming the file.
Json read_source_map(const std::filesystem::path& file);

/// The files less those that are ignored, with the labels that the map gives. Throws InputError if
/// it names a file twice, or leaves out one that may belong to its sources.
std::vector<SongFile> apply_map(std::vector<SongFile> files, const SourceMap::Side& map,
                                const Remarks& remark);

/// The map as JSON, with a line for each source.
std::string to_text(const SourceMap& map);

/// What a map calls the file: "vocals.wav", "drums/kick.wav", or a stream's name.
std::string name_in_map(const SongFile& file);

}  // namespace qpcp
