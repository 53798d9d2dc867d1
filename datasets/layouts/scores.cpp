#include "qpcp/datasets/layouts/listing.hpp"

namespace qpcp {
namespace {

std::vector<Clip> scored_clips(const Dataset& dataset) {
  std::vector<Clip> clips;
  for (const fs::path split : {"", "train", "test"}) {
    for (const fs::path& file : list_folder(dataset.root / split)) {
      if (file.extension() == ".json") {
        clips.push_back(make_clip(split / file.stem(), [] {
          return Incomplete{"the layout scores has no audio; use the layout of the dataset itself"};
        }));
      }
    }
  }
  return clips;
}

}  // namespace

std::vector<LayoutInfo> scores_layouts() {
  return {{.name = "scores",
           .description = "  {train,test}/SONG.json, or SONG.json\n"
                          "These are any one system's scores from museval. Those of SiSEC 2018 are "
                          "at https://github.com/sigsep/sigsep-mus-2018.",
           .list = scored_clips,
           .has_audio = false}};
}

}  // namespace qpcp
