#include "datasets/stems/estimate_search.hpp"

#include <fmt/format.h>

#include "datasets/stems/labels.hpp"
#include "datasets/stems/listing.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/stems/song_folder.hpp"

namespace qpcp {
namespace {

std::vector<SongFile> estimates_in(const fs::path& folder, const std::string& title) {
  // Demucs calls the folder for TITLE.stem.mp4 "TITLE.stem", and Open-Unmix adds its model's name.
  std::vector<fs::path> places = list_folder(folder);
  std::erase_if(places, [&](const fs::path& place) {
    const std::string name = song_name(place.filename());
    const bool named =
        folded(name) == folded(title) ||
        (composed(name).starts_with(composed(title)) && is_decorated_title(name, title));
    return !named || !(is_folder(place) || is_stem_mp4(place));
  });
  if (const fs::path own = child_ignoring_case(folder, title); is_folder(own)) {
    places = {own};
  }
  if (places.size() > 1) {
    throw InputError(folder, fmt::format("both {} and {} hold estimates of {}; keep one",
                                         places[0].string(), places[1].string(), title));
  }
  std::vector<SongFile> files =
      places.empty() ? song_files(folder / title) : only_estimates(places[0]);
  return files.empty() ? files_named_for(folder, title) : files;
}

std::vector<SongFile> estimates_under(const fs::path& folder, const fs::path& song) {
  std::vector<SongFile> files;
  if (song.has_parent_path()) {
    files = estimates_in(child_ignoring_case(folder, song.parent_path().string()),
                         song.filename().string());
  }
  return files.empty() ? estimates_in(folder, song.filename().string()) : files;
}

/// The folders that could be models'. Among very many, they are songs'.
std::vector<fs::path> model_folders(const fs::path& root, const std::string& split) {
  constexpr std::size_t kMaxModels = 64;
  std::vector<fs::path> parents{root, root / "separated"};
  if (!split.empty()) {
    parents.push_back(child_ignoring_case(root, split));
  }
  std::vector<fs::path> models;
  for (const fs::path& parent : parents) {
    std::vector<fs::path> folders = list_folder(parent);
    std::erase_if(folders, [&](const fs::path& folder) {
      return !is_folder(folder) || (!split.empty() && is_usual_split(folder.filename().string()));
    });
    if (folders.size() <= kMaxModels) {
      models.insert(models.end(), folders.begin(), folders.end());
    }
  }
  return models;
}

}  // namespace

std::vector<SongFile> only_estimates(const fs::path& folder) {
  // As deep as Demucs's separated/MODEL/SONG.
  const std::vector<fs::path> songs =
      is_song(folder) ? std::vector<fs::path>{} : song_folders(folder, 3);
  if (songs.size() > 1) {
    throw InputError(folder, fmt::format("both {} and {} could hold the estimates; keep one",
                                         songs[0].string(), songs[1].string()));
  }
  return song_files(songs.empty() ? folder : folder / songs[0]);
}

std::vector<SongFile> files_named_for(const fs::path& folder, const std::string& title) {
  std::vector<fs::path> files = audio_files(folder);
  std::erase_if(files, [&](const fs::path& file) { return !is_named_for(file, title); });
  return label_files(files, title);
}

std::vector<SongFile> find_estimates(const fs::path& root, const fs::path& song) {
  std::vector<SongFile> found = estimates_under(root, song);
  if (!found.empty()) {
    return found;
  }
  if (folded(song_name(last_name(root)).string()) == folded(song.filename().string()) &&
      is_folder(root)) {
    found = only_estimates(root);
  }
  if (!found.empty()) {
    return found;
  }
  fs::path finder;
  for (const fs::path& model : model_folders(root, song.parent_path().string())) {
    std::vector<SongFile> files = estimates_under(model, song);
    if (!files.empty() && !found.empty()) {
      throw InputError(root, fmt::format("both {} and {} hold estimates of {}; give one of them",
                                         finder.string(), model.string(), song.string()));
    }
    if (!files.empty()) {
      found = std::move(files);
      finder = model;
    }
  }
  return found;
}

}  // namespace qpcp
