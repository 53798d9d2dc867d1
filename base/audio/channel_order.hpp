#pragma once

#include <sndfile.h>
#include <cstddef>
#include <vector>

namespace qpcp::internal {

/// For each channel in WAV's order, its place in a file. Empty if the two orders agree.
using ChannelOrder = std::vector<std::size_t>;

/// libsndfile passes channels on as they are stored: in the codec's order, or in one that the file
/// declares.
ChannelOrder wav_order(SNDFILE* file, const SF_INFO& header);

}  // namespace qpcp::internal
