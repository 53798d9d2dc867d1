#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "qpcp/datasets/dataset.hpp"
#include "qpcp/datasets/loader.hpp"

namespace qpcp {

/// All that is known of one way to arrange a dataset. Each is declared by a file in layouts/.
struct LayoutInfo {
  std::string_view name;
  /// The tree that it expects, and where such data can be had.
  std::string_view description;
  /// Every clip in the tree, unfiltered and in no set order.
  std::vector<Clip> (*list)(const Dataset&);
  /// The rate that such data is distributed at.
  int usual_rate = 44100;
  /// 1 if each file's two channels are the two sources.
  std::size_t mixture_channels = 2;
  /// Whether the clips are generated, and not read from a folder.
  bool synthetic = false;

  // The defaults of a config.
  std::optional<int> rate = 22050;
  std::size_t window = 1411;  ///< At `rate`, or without one at `usual_rate`.
  double k = 3;
  std::optional<Excerpt> excerpt{};

  /// Part of its records' keys. Raise it with any change that can move this layout's references.
  int version = 1;

  /// The song that a clip is from, by its name.
  std::string (*song_of)(const std::string& clip) = [](const std::string& clip) { return clip; };
  /// Without it, a clip is a file of museval's scores, which tells its name and length.
  bool has_audio = true;
};

const std::vector<LayoutInfo>& layouts();

const LayoutInfo& layout_info(Layout layout);

/// Throws std::invalid_argument if there is none of this name.
Layout layout_named(std::string_view name);

/// The `list` of the dataset's layout.
std::vector<Clip> list_clips(const Dataset& dataset);

/// The layout's `description`.
std::string_view describe_layout(Layout layout);

}  // namespace qpcp
