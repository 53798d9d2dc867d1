#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "qpcp/eval/scores.hpp"

namespace qpcp {

struct FramedTarget {
  std::string name;
  std::vector<Scores> frames;
};

/// One track's v4 frames as museval saves them. Its schema wants a number everywhere, so an
/// undefined figure is `NaN`, which Python reads and strict JSON parsers do not.
std::string museval_json(const std::vector<FramedTarget>& targets, double frame_seconds);

/// Reads such a file, in which an infinite figure counts as undefined, as it does for museval.
/// Throws InputError unless it has a target, and its frames are consecutive seconds.
std::vector<FramedTarget> read_museval_json(const std::filesystem::path& file);

}  // namespace qpcp
