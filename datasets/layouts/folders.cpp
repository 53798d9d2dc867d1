#include "datasets/layouts/listing.hpp"

namespace qpcp {
namespace {

std::vector<Clip> folder_clips(const Dataset& dataset) {
  std::vector<Clip> clips;
  for (const fs::path& song : song_folders(dataset.root)) {
    clips.push_back(make_clip(song_name(song), [&] { return any_stems(dataset.root / song); }));
  }
  return clips;
}

}  // namespace

std::vector<LayoutInfo> folders_layouts() {
  return {{.name = "folders",
           .description =
               "  [SPLIT/]SONG/vocals.wav\n"
               "  [SPLIT/]SONG/accompaniment.wav, or any other stems\n"
               "  [SPLIT/]SONG/mixture.wav  (optional)\n"
               "Use your own multitracks; `qpcp demo --export DIR` writes a synthetic example.",
           .list = folder_clips,
           .version = 3}};
}

}  // namespace qpcp
