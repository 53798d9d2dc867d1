#pragma once

#include "qpcp/datasets/clip.hpp"
#include "qpcp/stems/song_folder.hpp"

namespace qpcp {

/// Another system's estimates for a clip.
inline Stems estimated_stems(const std::filesystem::path& root, const Clip& clip) {
  return estimated_stems(root, clip.relative_path);
}

}  // namespace qpcp
