#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "qpcp/datasets/clip.hpp"
#include "qpcp/stems/remarks.hpp"

namespace qpcp {

/// `layout_named` also reaches the layouts that have no enumerator.
enum class Layout { ikala, mir1k, msd100, dsd100, musdb18, folders, demo };

struct DemoSet {
  std::uint64_t seed = 0;
  std::size_t songs = 0;
  double seconds = 0;
};

/// Applied in the order of the fields. An empty list keeps everything.
struct ClipFilter {
  std::vector<std::string> splits;
  std::vector<std::string> include;
  std::vector<std::string> exclude;
  std::optional<std::size_t> limit;
};

struct Dataset {
  Layout layout = Layout::demo;
  std::filesystem::path root;
  DemoSet demo;
  ClipFilter filter;
  bool join = false;  ///< The karaoke files of a song make one clip, before the filter.
};

/// The chosen clips, in byte order of their names. No audio is read. Throws InputError if there are
/// none, saying what tree was expected and where such data can be had. `remark` hears of what lies
/// under the root and is not read.
std::vector<Clip> find_clips(const Dataset& dataset, const Remarks& remark = ignore_remark);

/// Whether any of the texts or shell patterns is the clip's name, with or without its split.
bool matches_any(const std::vector<std::string>& patterns, const std::string& clip_name);

}  // namespace qpcp
