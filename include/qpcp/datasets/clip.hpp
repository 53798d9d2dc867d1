#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "qpcp/stems/song_file.hpp"

namespace qpcp {

/// One file with the accompaniment on the left and the voice on the right.
struct KaraokeFile {
  AudioSource source;
};

/// A song that is generated when it is loaded.
struct SyntheticSong {
  std::uint64_t seed;
  double seconds;
};

struct Clip {
  std::string name;  ///< Unique, and printable: "Dev/SONG".
  std::variant<KaraokeFile, Stems, SyntheticSong, Incomplete> content;
  std::filesystem::path relative_path{};  ///< The name in the file system's own bytes.

  /// The folder that holds the song, such as "Dev"; empty if there is none.
  [[nodiscard]] std::string split() const { return relative_path.parent_path().string(); }

  /// The audio that it is read from; none if it is generated or incomplete.
  [[nodiscard]] std::vector<AudioSource> sources() const {
    if (const auto* karaoke = std::get_if<KaraokeFile>(&content)) {
      return {karaoke->source};
    }
    const auto* stems = std::get_if<Stems>(&content);
    return stems == nullptr ? std::vector<AudioSource>{} : stems->all();
  }
};

}  // namespace qpcp
