#include "qpcp/datasets/dataset.hpp"

#include <fmt/format.h>
#include <fnmatch.h>
#include <algorithm>
#include <set>

#include "qpcp/datasets/layouts.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// Sorts by name. Two files that give one name become one clip that says so.
void sort_uniquely(std::vector<Clip>& clips, const fs::path& root) {
  std::sort(clips.begin(), clips.end(),
            [](const Clip& a, const Clip& b) { return a.name < b.name; });
  for (std::size_t i = clips.size(); i-- > 1;) {
    if (clips[i].name == clips[i - 1].name) {
      clips[i - 1].content = Incomplete{
          fmt::format("{}: more than one file has this clip's name; keep one", root.string())};
      clips.erase(clips.begin() + static_cast<std::ptrdiff_t>(i));
    }
  }
}

void keep_splits(std::vector<Clip>& clips, const Dataset& dataset) {
  std::set<std::string> present;
  for (const Clip& clip : clips) {
    present.insert(lowercase(clip.split()));
  }
  std::set<std::string> wanted;
  for (const std::string& split : dataset.filter.splits) {
    wanted.insert(lowercase(split));
    if (!present.contains(lowercase(split))) {
      present.erase("");
      throw InputError(
          dataset.root,
          fmt::format("has no split '{}'; it has {}", split,
                      present.empty() ? "none" : join({present.begin(), present.end()}, ", ")));
    }
  }
  std::erase_if(clips, [&](const Clip& clip) {
    return !wanted.empty() && !wanted.contains(lowercase(clip.split()));
  });
}

}  // namespace

bool matches_any(const std::vector<std::string>& patterns, const std::string& clip_name) {
  const std::string song = clip_name.substr(clip_name.rfind('/') + 1);
  return std::any_of(patterns.begin(), patterns.end(), [&](const std::string& pattern) {
    return pattern == clip_name || pattern == song ||
           fnmatch(pattern.c_str(), clip_name.c_str(), 0) == 0 ||
           fnmatch(pattern.c_str(), song.c_str(), 0) == 0;
  });
}

std::vector<Clip> find_clips(const Dataset& dataset) {
  std::vector<Clip> clips = list_clips(dataset);
  if (clips.empty()) {
    throw InputError(dataset.root,
                     fmt::format("{}. Set dataset.root or --data to a folder like this:\n{}",
                                 is_folder(dataset.root) ? "holds no clips" : "no such folder",
                                 describe_layout(dataset.layout)));
  }
  sort_uniquely(clips, dataset.root);
  keep_splits(clips, dataset);

  const ClipFilter& filter = dataset.filter;
  const std::string example = clips.front().name;
  std::erase_if(clips, [&](const Clip& clip) {
    return (!filter.include.empty() && !matches_any(filter.include, clip.name)) ||
           matches_any(filter.exclude, clip.name);
  });
  if (clips.empty()) {
    throw InputError(
        fmt::format("dataset.include and dataset.exclude leave no clip. They match "
                    "whole names, such as '{}', with * for any text",
                    example));
  }
  clips.resize(std::min(clips.size(), filter.limit.value_or(clips.size())));
  return clips;
}

}  // namespace qpcp
