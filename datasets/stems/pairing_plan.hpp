#pragma once

#include "datasets/stems/groups.hpp"
#include "qpcp/stems/track.hpp"

namespace qpcp {

/// The steps from a track's files to groups of targets. None of them reads samples, and each goes
/// by the names alone if `audio` is null.
struct TrackPlan {
  /// Applies the map. A track without estimates is taken to want the voice and the accompaniment.
  /// Throws InputError if a side has nothing but a mixture.
  TrackPlan(TrackFiles track, const TrackSettings& how, const Remarks& remark);

  [[nodiscard]] Song understand(Sketches* audio, const Remarks& remark) const;

  /// Throws Unsettled.
  [[nodiscard]] std::vector<TargetGroup> pair(const Song& song, const Sketches* audio,
                                              const Remarks& remark) const;

  TrackFiles files;
  const TrackSettings& settings;
};

/// Throws InputError, listing both sides' files.
[[noreturn]] void refuse_pairing(const TrackFiles& track);

}  // namespace qpcp
