#pragma once

#include <string>

#include "qpcp/io/files.hpp"
#include "qpcp/stems/source_map.hpp"

namespace qpcp {

/// A path from a config. A relative one is taken from the working directory or, if it is `there`
/// only from the config's folder, from that.
inline std::string located(const fs::path& given, const fs::path& config_folder,
                           bool (*there)(const fs::path&)) {
  const fs::path beside = config_folder / given;
  return !there(given) && there(beside) ? beside : given;
}

/// Replaces the name of a map's file by the map, so that the config holds all that sets the scores.
inline void locate_map(Json& map, const fs::path& config_folder) {
  if (map.is_string()) {
    map = read_source_map(located(map.get<std::string>(), config_folder, [](const fs::path& file) {
      std::error_code absent;
      return fs::exists(file, absent);
    }));
  }
}

/// A config's map; empty until it is located. Throws InputError.
inline SourceMap map_in(const Json& map) {
  return map.is_string() ? SourceMap{} : parse_source_map(map);
}

}  // namespace qpcp
