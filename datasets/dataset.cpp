#include "qpcp/datasets/dataset.hpp"

#include <fmt/format.h>
#include <fnmatch.h>
#include <algorithm>
#include <map>
#include <set>

#include "datasets/layouts/listing.hpp"
#include "datasets/unread.hpp"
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

void note_unread_files(const std::vector<Clip>& clips, const Dataset& dataset,
                       const Remarks& remark) {
  FilesByTitle songs;
  for (const Clip& clip : clips) {
    std::ranges::transform(clip.sources(), std::back_inserter(songs[clip.relative_path.filename()]),
                           &AudioSource::file);
  }
  note_unread(dataset.root, songs,
              layout_info(dataset.layout).has_audio ? has_audio_extension : is_scores_file, remark);
}

/// Joins each song's clips, in the order of their names.
std::vector<Clip> joined_by_song(const std::vector<Clip>& clips, const LayoutInfo& layout) {
  std::map<std::string, Clip> songs;
  for (const Clip& clip : clips) {
    const std::string name = layout.song_of(clip.name);
    const auto [place, is_first] = songs.try_emplace(name, Clip{name, clip.content, name});
    auto& content = place->second.content;
    if (std::holds_alternative<Incomplete>(clip.content)) {
      content = clip.content;
    } else if (auto* song = std::get_if<KaraokeFile>(&content); song != nullptr && !is_first) {
      song->later_parts.push_back(std::get<KaraokeFile>(clip.content));
    }
  }
  std::vector<Clip> joined;
  joined.reserve(songs.size());
  for (auto& [name, song] : songs) {
    joined.push_back(std::move(song));
  }
  return joined;
}

void keep_splits(std::vector<Clip>& clips, const Dataset& dataset) {
  std::set<std::string> present;
  for (const Clip& clip : clips) {
    present.insert(folded(clip.split()));
  }
  std::set<std::string> wanted;
  for (const std::string& split : dataset.filter.splits) {
    wanted.insert(folded(split));
    if (!present.contains(folded(split))) {
      present.erase("");
      throw InputError(
          dataset.root,
          fmt::format("has no split '{}'; it has {}", split,
                      present.empty() ? "none" : join({present.begin(), present.end()}, ", ")));
    }
  }
  std::erase_if(clips, [&](const Clip& clip) {
    return !wanted.empty() && !wanted.contains(folded(clip.split()));
  });
}

}  // namespace

bool matches_any(const std::vector<std::string>& patterns, const std::string& clip_name) {
  const std::string name = composed(clip_name);
  const std::string song = name.substr(name.rfind('/') + 1);
  return std::ranges::any_of(
      patterns,
      [&](const std::string& pattern) {
        return pattern == name || pattern == song ||
               fnmatch(pattern.c_str(), name.c_str(), 0) == 0 ||
               fnmatch(pattern.c_str(), song.c_str(), 0) == 0;
      },
      composed);
}

std::vector<Clip> find_clips(const Dataset& dataset, const Remarks& remark) {
  std::vector<Clip> clips = list_clips(dataset);
  if (clips.empty()) {
    throw InputError(dataset.root,
                     fmt::format("{}. Set dataset.root or --data to a folder like this:\n{}",
                                 is_folder(dataset.root) ? "holds no clips" : "no such folder",
                                 describe_layout(dataset.layout)));
  }
  sort_uniquely(clips, dataset.root);
  note_unread_files(clips, dataset, remark);
  if (dataset.join) {
    const std::size_t parts = clips.size();
    clips = joined_by_song(clips, layout_info(dataset.layout));
    remark(Remark::note, fmt::format("dataset.join made {} of {}, in the order of their names",
                                     counted(clips.size(), "song"), counted(parts, "clip")));
  }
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
