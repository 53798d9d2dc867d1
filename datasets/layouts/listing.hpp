#pragma once

#include <unistd.h>

#include "qpcp/datasets/layouts.hpp"
#include "qpcp/datasets/song_folder.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

// What the layouts share.

namespace qpcp {

/// A fault in one song's files belongs to that clip, and does not stop the listing.
template <typename Locate>
Clip make_clip(const fs::path& relative_path, const Locate& locate) {
  Clip clip{printable(relative_path.string()), Incomplete{}, relative_path};
  try {
    clip.content = locate();
  } catch (const InputError& error) {
    clip.content = Incomplete{error.what()};
  }
  return clip;
}

/// A run that was saved among the scores is not one of them.
inline bool is_scores_file(const fs::path& file) {
  return file.extension() == ".json" && file.filename() != "run.json";
}

/// What may be a dataset's splits. Any that cannot be read is named with whatever else is left out.
inline std::vector<fs::path> readable_folders(const fs::path& root) {
  std::vector<fs::path> folders = list_folder(root);
  std::erase_if(folders, [](const fs::path& folder) {
    return !is_folder(folder) || ::access(folder.c_str(), R_OK) != 0;
  });
  return folders;
}

/// The stems of the SiSEC datasets, all of which must be there.
inline Stems four_stems(const fs::path& sources, const fs::path& mixture) {
  Stems stems;
  stems.voice = require_stem(sources, "vocals");
  for (const std::string_view name : {"bass", "drums", "other"}) {
    stems.accompaniment.push_back(require_stem(sources, name));
  }
  stems.mixture = require_stem(mixture, "mixture");
  stems.min_channels = 2;
  return stems;
}

}  // namespace qpcp
