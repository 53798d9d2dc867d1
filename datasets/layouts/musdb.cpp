#include "datasets/layouts/listing.hpp"

namespace qpcp {
namespace {

std::vector<Clip> musdb_clips(const Dataset& dataset) {
  std::vector<Clip> clips;
  for (const fs::path& split : readable_folders(dataset.root)) {
    for (const fs::path& song : song_folders(split, 1)) {
      const fs::path entry = split / song;
      clips.push_back(make_clip(split.filename() / song_name(song), [&] {
        return is_folder(entry) ? four_stems(entry, entry) : song_stems(entry);
      }));
    }
  }
  return clips;
}

}  // namespace

std::vector<LayoutInfo> musdb_layouts() {
  return {{.name = "musdb18",
           .description = "  {train,test}/SONG.stem.mp4, or for MUSDB18-HQ\n"
                          "  {train,test}/SONG/{mixture,bass,drums,other,vocals}.wav\n"
                          "MUSDB18 is at https://sigsep.github.io/datasets/musdb.html.",
           .list = musdb_clips}};
}

}  // namespace qpcp
