#pragma once

#include <cstddef>

#include "base/audio/decoding.hpp"

namespace qpcp::internal {

/// The samples that FFmpeg will decode from each channel. Of a long stream only the two ends are
/// decoded, unless its timestamps are too irregular to tell what lies between them.
std::size_t stream_length(const StreamAddress& address, int rate, double stated_seconds);

}  // namespace qpcp::internal
