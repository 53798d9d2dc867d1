#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "qpcp/audio/contour.hpp"
#include "qpcp/stems/song_file.hpp"

namespace qpcp {

/// A number on each line, for frames at regular times. The first frame starts with the audio.
struct LabelFile {
  std::filesystem::path file;
  double first_seconds;  ///< At the centre of the first frame.
  double step_seconds;
};

/// One file with the accompaniment on the left and the voice on the right.
struct KaraokeFile {
  AudioSource source;
  std::map<Label, LabelFile> labels{};  ///< The kinds that its dataset has; a file may be missing.
  std::vector<KaraokeFile> later_parts{};  ///< Those that follow it in a joined song.

  /// Itself, and then the later parts.
  [[nodiscard]] std::vector<const KaraokeFile*> parts() const {
    std::vector<const KaraokeFile*> all{this};
    for (const KaraokeFile& part : later_parts) {
      all.push_back(&part);
    }
    return all;
  }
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
      std::vector<AudioSource> all;
      for (const KaraokeFile* part : karaoke->parts()) {
        all.push_back(part->source);
      }
      return all;
    }
    const auto* stems = std::get_if<Stems>(&content);
    return stems == nullptr ? std::vector<AudioSource>{} : stems->all();
  }
};

}  // namespace qpcp
