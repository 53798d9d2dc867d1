#pragma once

#include <algorithm>
#include <cmath>

#include "qpcp/audio/reader.hpp"

namespace qpcp {

/// Files that belong together may differ in length by this much, as codecs and editors leave them.
inline constexpr double kLengthToleranceSeconds = 0.1;

inline std::size_t nearest_frame(double seconds, int rate) {
  return static_cast<std::size_t>(std::llround(seconds * rate));
}

enum class ExcerptBounds {
  exact,      ///< From start·rate up to, not including, end·rate.
  inclusive,  ///< One sample more at the front, as MATLAB's 1-based range start·rate:end·rate.
};

/// In seconds.
struct Excerpt {
  double start;
  double duration;  ///< Infinite for all that follows the start.
};

/// The frames of a file that an excerpt covers; nothing for all of them. The range passes the
/// file's end, so that reading refuses it, if the file is more than the tolerance too short.
inline std::optional<FrameRange> excerpt_range(const AudioInfo& info,
                                               const std::optional<Excerpt>& excerpt,
                                               ExcerptBounds bounds = ExcerptBounds::exact) {
  if (!excerpt) {
    return std::nullopt;
  }
  std::size_t first = nearest_frame(excerpt->start, info.rate);
  std::size_t end = std::isinf(excerpt->duration)
                        ? std::max(first + 1, info.frames)
                        : nearest_frame(excerpt->start + excerpt->duration, info.rate);
  first -= bounds == ExcerptBounds::inclusive && first > 0 ? 1 : 0;
  if (first < info.frames &&
      end <= info.frames + nearest_frame(kLengthToleranceSeconds, info.rate)) {
    end = std::min(end, info.frames);
  }
  return FrameRange{first, end - first};
}

}  // namespace qpcp
