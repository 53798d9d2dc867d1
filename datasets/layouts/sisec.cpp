#include <set>

#include "datasets/layouts/listing.hpp"

namespace qpcp {
namespace {

std::vector<Clip> sisec_clips(const Dataset& dataset) {
  const fs::path sources = child_ignoring_case(dataset.root, "Sources");
  const fs::path mixtures = child_ignoring_case(dataset.root, "Mixtures");
  std::set<fs::path> songs;  // From both trees, so that a song missing from one is reported.
  for (const fs::path& tree : {sources, mixtures}) {
    for (const fs::path& split : list_folder(tree)) {
      for (const fs::path& song : list_folder(split)) {
        if (!audio_files(song).empty()) {
          songs.insert(split.filename() / song.filename());
        }
      }
    }
  }
  std::vector<Clip> clips;
  clips.reserve(songs.size());
  for (const fs::path& song : songs) {
    clips.push_back(make_clip(song, [&] { return four_stems(sources / song, mixtures / song); }));
  }
  return clips;
}

LayoutInfo sisec_layout(std::string_view name) {
  return {.name = name,
          .description =
              "  Mixtures/{Dev,Test}/SONG/mixture.wav\n"
              "  Sources/{Dev,Test}/SONG/{bass,drums,other,vocals}.wav\n"
              "MSD100 was issued for SiSEC 2015 (https://sisec.inria.fr/). Its remixed successor, "
              "layout dsd100, is at https://sigsep.github.io/datasets/dsd100.html.",
          .list = sisec_clips,
          .excerpt = Excerpt{105, 30}};
}

}  // namespace

std::vector<LayoutInfo> sisec_layouts() {
  return {sisec_layout("msd100"), sisec_layout("dsd100")};
}

}  // namespace qpcp
