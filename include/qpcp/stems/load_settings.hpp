#pragma once

#include <optional>

#include "qpcp/audio/excerpt.hpp"
#include "qpcp/audio/resample.hpp"
#include "qpcp/stems/source_map.hpp"

namespace qpcp {

enum class Mixing {
  as_recorded,   ///< The dataset's own mixture; for a karaoke file, the sum of its channels.
  equal_energy,  ///< The accompaniment plus the voice scaled to the same energy: 0 dB.
  active_level,  ///< Likewise to the same active speech level, with the sum in 16 bits.
};

struct LoadSettings {
  std::optional<int> rate;  ///< The voice's own, if not set.
  Resampling resampling = Resampling::band_limited;
  Mixing mixing = Mixing::as_recorded;
  std::optional<Excerpt> excerpt;
  ExcerptBounds bounds = ExcerptBounds::exact;
  bool align{};  ///< Remove a constant lag instead of warning of it.
  SourceMap map{};
  bool strict = false;  ///< Pair identical names, and infer nothing.
  double voice_db = 0;  ///< Unless as recorded, the gain then given to the voice.
};

/// What loading a clip will give, as far as headers tell.
struct ClipShape {
  int rate = 0;
  std::size_t frames = 0;
  std::size_t source_channels = 0;
  std::size_t mixture_channels = 0;
  std::size_t largest_read = 0;  ///< Samples in one file's excerpt, before resampling.
  std::size_t stems = 2;         ///< The most sources that it can be scored as.
};

}  // namespace qpcp
