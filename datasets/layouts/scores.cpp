#include "datasets/layouts/listing.hpp"

namespace qpcp {
namespace {

std::vector<Clip> scored_clips(const Dataset& dataset) {
  std::vector<Clip> clips;
  std::vector<fs::path> folders = readable_folders(dataset.root);
  folders.push_back(dataset.root);
  for (const fs::path& folder : folders) {
    for (const fs::path& file : list_folder(folder)) {
      if (is_scores_file(file)) {
        clips.push_back(
            make_clip((folder == dataset.root ? "" : folder.filename()) / file.stem(), [] {
              return Incomplete{
                  "the layout scores has no audio; use the layout of the dataset itself"};
            }));
      }
    }
  }
  return clips;
}

}  // namespace

std::vector<LayoutInfo> scores_layouts() {
  return {{.name = "scores",
           .description = "  [SPLIT/]SONG.json\n"
                          "These are any one system's scores from museval. Those of SiSEC 2018 are "
                          "at https://github.com/sigsep/sigsep-mus-2018.",
           .list = scored_clips,
           .has_audio = false}};
}

}  // namespace qpcp
