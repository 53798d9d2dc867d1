#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "qpcp/audio/reader.hpp"

namespace qpcp {

/// One file with the accompaniment on the left and the voice on the right.
struct KaraokeFile {
  AudioSource source;
};

struct Stems {
  AudioSource voice;
  std::vector<AudioSource> accompaniment;  ///< To be summed.
  std::optional<AudioSource> mixture;      ///< The sum of all stems, if there is none.
  std::size_t min_channels = 1;            ///< Mono stems are copied to at least this many.

  /// The voice, the accompaniment's stems, then any mixture.
  [[nodiscard]] std::vector<AudioSource> all() const;
};

/// A song that is generated when it is loaded.
struct SyntheticSong {
  std::uint64_t seed;
  double seconds;
};

/// Why a song's files could not be told, such as a missing stem.
struct Incomplete {
  std::string problem;
};

struct Clip {
  std::string name;  ///< Unique, and printable: "Dev/SONG".
  std::variant<KaraokeFile, Stems, SyntheticSong, Incomplete> content;
  std::filesystem::path relative_path{};  ///< The name in the file system's own bytes.

  /// The folder that holds the song, such as "Dev"; empty if there is none.
  [[nodiscard]] std::string split() const { return relative_path.parent_path().string(); }
};

}  // namespace qpcp
