#pragma once

#include <optional>
#include <string>
#include <vector>

#include "qpcp/audio/reader.hpp"

namespace qpcp {

/// What a file's name says that it holds.
enum class Part {
  voice,
  voice_part,  ///< Lead or backing vocals, or one of several takes.
  accompaniment,
  instrument,
  complement,  ///< Everything but one instrument, as Demucs's `no_drums`.
  mixture,
  unknown,
};

/// One of a song's files, or one stream of a .stem.mp4.
struct SongFile {
  AudioSource source;
  std::string name;  ///< Without its extension; in a folder per stem, the folder's.
  Part part = Part::unknown;
  std::string kind;  ///< The usual name: "vocals" for Acapella.wav, "drums" for kick or no_drums.
  bool in_stem_folder = false;
  std::string label{};             ///< The name less titles and decorations; if empty, `kind`.
  bool given = false;              ///< A map or a layout gave the label, so it is never doubted.
  const Signal* signal = nullptr;  ///< Audio in memory, which `source` then only names.
  std::optional<AudioSource> right{};  ///< Its right channel, if `source` is only the left.
};

/// A song's parts as their names tell them. Loading checks `files`, if there are any, by the audio.
struct Stems {
  AudioSource voice;                       ///< Has no file if the voice must be derived.
  std::vector<AudioSource> accompaniment;  ///< To be summed; derived if there is none.
  std::optional<AudioSource> mixture;      ///< The sum of all stems, if there is none.
  std::size_t min_channels = 1;            ///< Mono stems are copied to at least this many.
  std::vector<SongFile> files{};           ///< All that the song's folder holds.

  /// The voice, the accompaniment's stems, any mixture, then the rest of `files`.
  [[nodiscard]] std::vector<AudioSource> all() const;
};

/// Why a song's files could not be told, such as a missing stem.
struct Incomplete {
  std::string problem;
};

}  // namespace qpcp
