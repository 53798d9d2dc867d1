#pragma once

#include <array>
#include <string>
#include <vector>

#include "qpcp/datasets/clip.hpp"
#include "qpcp/stems/track.hpp"

namespace qpcp {

/// The sources share their channel count; a mono mixture stays mono.
struct Recording {
  Signal mixture;
  SourcePair sources;
  std::vector<std::string> warnings;
};

/// A recording, and what it takes to score estimates of any of its stems.
struct OpenClip {
  Recording recording;
  /// Why its files do not tell the voice from the accompaniment. The recording then has no sources,
  /// and perhaps no mixture.
  std::string problem{};
  std::array<std::string, 2> origins{};  ///< The files of the voice, and of the accompaniment.
  double voice_gain = 1;                 ///< What the mixing did to the voice.
};

struct LoadedEstimates {
  SourcePair sources;
  std::vector<std::string> warnings;
};

// These throw InputError, naming the file and the cause.

ClipShape probe_clip(const Clip& clip, const LoadSettings& settings);
Recording load_clip(const Clip& clip, const LoadSettings& settings);

/// Like `load_clip`, but a song without a plain voice and accompaniment is no error.
OpenClip open_clip(const Clip& clip, const LoadSettings& settings);

/// Another system's estimates with their references, as `load_track` gives them, in the rate,
/// length and channels of the clip. What was inferred joins `warnings`.
std::vector<SourceGroup> load_sources(const Stems& estimates, const Clip& clip,
                                      const OpenClip& open, const LoadSettings& settings,
                                      std::vector<std::string>& warnings);

/// Loads another system's estimates in the rate, length and channels of `model`. They may cover
/// the whole song or just the excerpt, and are padded or cut if off by at most a quarter.
SourcePair load_estimates(const Stems& stems, LoadSettings settings, const Signal& model);

/// Likewise for the estimates of a recording, whose mixture gives a part that has no file. Warns of
/// what was summed, derived or padded, of a likely swap and of a constant lag.
LoadedEstimates load_estimates(const Stems& stems, const LoadSettings& settings,
                               const Recording& recording);

}  // namespace qpcp
