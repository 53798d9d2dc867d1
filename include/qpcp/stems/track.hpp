#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "qpcp/audio/signal.hpp"
#include "qpcp/stems/load_settings.hpp"
#include "qpcp/stems/track_files.hpp"

// From a song's files to the signals that are scored, by the rule of docs/songs.md. These throw
// InputError; where the rule cannot settle a song, its message ends with a map to edit.

namespace qpcp {

/// What loading a track will give, as far as names and headers tell.
struct TrackShape {
  std::size_t sources = 0;  ///< In the largest group.
  std::size_t channels = 0;
  std::size_t frames = 0;
};

/// What a run asks for beyond `eval`.
struct ClipSettings {
  LoadSettings load;  ///< Its rate and excerpt; the estimates may cover just that.
  std::size_t min_channels = 1;
  const Signal* mixture = nullptr;  ///< What the system was given, if that is known.
  double voice_gain = 1;            ///< The voice's in that mixture.
};

struct TrackSettings {
  bool align = false;    ///< Remove a constant lag instead of warning of it.
  bool trim = false;     ///< Cut everything to the shortest file.
  bool pad = false;      ///< Pad or cut estimates of any length, as museval does.
  bool permute = false;  ///< The caller assigns the estimates, so a swap needs no warning.
  bool mono = false;     ///< Give the mean of the channels.
  /// Called before any audio is read. It may throw to refuse the work.
  std::function<void(const TrackShape&)> admit{};
  SourceMap map{};
  bool strict = false;  ///< Pair identical names, and infer nothing.
  /// With these, stems are also summed up to the voice and the accompaniment, in a further group.
  std::optional<ClipSettings> clip{};
  std::optional<Excerpt> excerpt{};  ///< Unless `clip` has one. The estimates may cover just that.
};

/// The files that make a signal, as in "mixture.wav - vocals.wav". Empty if there are none.
struct Origin {
  std::string names;
  std::string paths;
};

/// A reference and its estimate. All of a group share their rate, length and channels.
struct TrackSource {
  std::string name;
  Signal reference;
  Signal estimate;
  std::vector<std::filesystem::path> estimate_files;  ///< Summed.
  bool derived = false;  ///< The estimate is the mixture less those files.
  bool reported = true;  ///< False if it only counts as interference in this group.
  Origin reference_origin{};
  Origin estimate_origin{};
  bool in_mean = false;  ///< It is one of the stems that a mean over sources is of.
};

/// Sources that are scored together.
using SourceGroup = std::vector<TrackSource>;

/// Reads a track, and groups it as museval does: the stems together, then the voice and the
/// accompaniment as a pair.
std::vector<SourceGroup> load_track(const TrackFiles& files, const TrackSettings& settings,
                                    const Remarks& remark);

/// A song as a method of separation meets it.
struct TrueParts {
  SourceGroup pair;     ///< The voice and the accompaniment, without estimates.
  std::string problem;  ///< Why the files do not tell that pair, which is then empty.
  /// The file of that name, if it is wanted. Otherwise empty, or without a pair the stems' sum.
  Signal mixture;
};

ClipShape probe_parts(const std::vector<SongFile>& files, const ClipSettings& settings);
TrueParts load_parts(const std::vector<SongFile>& files, const ClipSettings& settings,
                     const Remarks& remark);

/// One file's excerpt, at the settings' rate.
Signal load_stem(const AudioSource& source, const LoadSettings& settings, const Remarks& remark);

}  // namespace qpcp
