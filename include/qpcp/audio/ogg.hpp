#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace qpcp {

/// Ogg files may be joined end to end. Each link of such a chain is an Ogg file in its own right,
/// with its own codec, rate and channels.
struct OggLink {
  std::int64_t begin = 0;  ///< In bytes.
  std::int64_t end = 0;
  bool speakers = true;  ///< False for Opus whose channels are ambisonic or have no set meaning.
};

/// Empty if the file is not Ogg. Refuses a cut link, whose last whole page does not close its
/// stream, with an InputError.
std::vector<OggLink> ogg_links(const std::filesystem::path& file);

/// Refuses what is not a whole Ogg file with an InputError.
void require_whole_ogg(const std::filesystem::path& file);

}  // namespace qpcp
