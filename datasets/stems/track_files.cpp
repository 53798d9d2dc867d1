#include "qpcp/stems/track_files.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <map>

#include "datasets/stems/estimate_search.hpp"
#include "datasets/stems/labels.hpp"
#include "datasets/stems/listing.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/stems/song_folder.hpp"

namespace qpcp {
namespace {

bool is_plain_file(const fs::path& path) {
  return !is_folder(path) && !is_stem_mp4(path);
}

/// The song's name, after its split if the folder above it is called like one.
fs::path name_in_split(const fs::path& song) {
  const std::string above = last_name(song / "..");
  return fs::path(is_usual_split(above) ? above : "") / song_name(last_name(song));
}

std::vector<SongFile> files_at(const std::vector<fs::path>& paths, const std::string& title) {
  std::vector<fs::path> plain;
  std::vector<SongFile> files;
  for (const fs::path& path : paths) {
    if (is_plain_file(path)) {
      require_regular_file(path);
      plain.push_back(path);
      continue;
    }
    const std::vector<SongFile> inside = song_files(path);
    if (inside.empty()) {
      throw InputError(path, "holds no audio files");
    }
    files.insert(files.end(), inside.begin(), inside.end());
  }
  const std::vector<SongFile> named = label_files(plain, title);
  files.insert(files.end(), named.begin(), named.end());
  return files;
}

/// One song's estimates in a folder that may hold other songs' too.
std::vector<SongFile> estimates_of(const fs::path& song, const fs::path& folder) {
  if (!is_song(folder)) {
    std::vector<SongFile> files = find_estimates(folder, song);
    if (files.empty() && !song_folders(folder).empty()) {
      throw InputError(folder, fmt::format("holds no estimates of {}", song.string()));
    }
    return files;
  }
  const std::vector<SongFile> named = files_named_for(folder, song.filename().string());
  const std::vector<SongFile> all = song_files(folder);
  const auto is_twice = [&](const SongFile& file) {
    return std::ranges::count(all, file.kind, &SongFile::kind) >
           std::ranges::count(named, file.kind, &SongFile::kind);
  };
  return std::ranges::any_of(named, is_twice) ? named : all;
}

/// A song that was found in two splits must not be scored against one set of estimates twice.
void refuse_shared_estimates(std::vector<ListedTrack>& tracks) {
  std::map<fs::path, std::vector<ListedTrack*>> users;
  for (ListedTrack& track : tracks) {
    if (const auto* files = std::get_if<TrackFiles>(&track.files)) {
      users[files->estimates[0].source.file].push_back(&track);
    }
  }
  for (const auto& [file, sharers] : users) {
    if (sharers.size() > 1) {
      const Incomplete problem{fmt::format("{} could be an estimate of either {} or {}",
                                           file.string(), sharers[0]->name.string(),
                                           sharers[1]->name.string())};
      for (ListedTrack* track : sharers) {
        track->files = problem;
      }
    }
  }
}

}  // namespace

bool is_song_tree(const fs::path& path) {
  return is_song(path) ? !songs_by_source(path).empty() : !song_folders(path).empty();
}

TrackFiles track_files(const std::vector<fs::path>& references,
                       const std::vector<fs::path>& estimates) {
  const auto all_plain = [](const auto& paths) {
    return std::ranges::all_of(paths, is_plain_file);
  };
  TrackFiles track;
  const fs::path& first = references.at(0);
  track.name = name_in_split(is_plain_file(first) ? first / ".." : first);
  const std::string title = track.name.filename().string();
  track.references = files_at(references, title);
  if (estimates.size() == 1 && is_folder(estimates[0])) {
    track.estimates = estimates_of(track.name, estimates[0]);
  }
  if (track.estimates.empty()) {
    track.estimates = files_at(estimates, title);
  }
  track.in_order =
      references.size() == estimates.size() && all_plain(references) && all_plain(estimates);
  track.lone_estimate = estimates.size() == 1 && all_plain(estimates);
  return track;
}

std::vector<ListedTrack> find_tracks(const fs::path& references, const fs::path& estimates,
                                     const Remarks& remark) {
  if (!is_folder(estimates)) {
    require_regular_file(estimates);
  }
  if (!songs_by_source(references).empty()) {
    remark(Remark::note, "took each folder for a source, and each file in it for a song");
  }
  std::vector<ListedTrack> tracks;
  std::map<fs::path, bool> split_has_estimates;
  for (const fs::path& song : song_folders(references)) {
    ListedTrack& track = tracks.emplace_back(ListedTrack{song_name(song), Incomplete{}});
    bool& has_estimates = split_has_estimates[song.parent_path()];
    TrackFiles files;
    files.name = song.has_parent_path() ? track.name : name_in_split(references / song);
    try {
      files.estimates = find_estimates(estimates, files.name);
      if (files.estimates.empty()) {
        track.files = Incomplete{fmt::format("{} holds no estimates of it", estimates.string())};
        continue;
      }
      files.references = song_files(references / song);
      track.files = std::move(files);
    } catch (const InputError& error) {
      track.files = Incomplete{error.what()};
    }
    has_estimates = true;
  }
  if (std::ranges::none_of(split_has_estimates, [](const auto& split) { return split.second; })) {
    throw InputError(estimates, fmt::format("holds no estimates of any song in {}, such as {}",
                                            references.string(), tracks.at(0).name.string()));
  }
  for (const auto& [split, has_estimates] : split_has_estimates) {
    const auto inside = [&, &left_out = split](const ListedTrack& track) {
      return track.name.parent_path() == left_out;
    };
    if (!has_estimates && !split.empty()) {
      remark(Remark::note, fmt::format("left out {} ({}), of which there are no estimates",
                                       printable(split.string()),
                                       counted(std::erase_if(tracks, inside), "song")));
    }
  }
  refuse_shared_estimates(tracks);
  return tracks;
}

}  // namespace qpcp
