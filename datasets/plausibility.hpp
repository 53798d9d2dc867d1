#pragma once

#include "qpcp/stems/track.hpp"

// Warnings of audio that can be scored, but is probably not what was meant. No figure changes.

namespace qpcp {

/// Of estimates at quite another level than their references, of identical ones, and of mono
/// estimates of stereo references.
void warn_of_odd_estimates(const std::vector<SourceGroup>& groups, const Remarks& remark);

/// Of a karaoke file that is an ordinary stereo mix.
void warn_of_like_channels(const SourcePair& channels, const Remarks& remark);

}  // namespace qpcp
