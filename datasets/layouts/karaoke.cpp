#include <fnmatch.h>

#include "datasets/layouts/listing.hpp"

namespace qpcp {
namespace {

struct LabelFolder {
  Label label;
  std::string_view name;
  std::string_view extension;
  double first_seconds;
  double step_seconds;
};

std::vector<Clip> karaoke_clips(const Dataset& dataset,
                                std::initializer_list<LabelFolder> folders) {
  std::vector<Clip> clips;
  for (const fs::path& file : audio_files(child_ignoring_case(dataset.root, "Wavfile"))) {
    clips.push_back(make_clip(file.stem(), [&] { return KaraokeFile{{file}}; }));
  }
  for (const auto& [label, name, extension, first_seconds, step_seconds] : folders) {
    if (const fs::path folder = child_ignoring_case(dataset.root, name); is_folder(folder)) {
      for (Clip& clip : clips) {
        std::get<KaraokeFile>(clip.content).labels[label] = {
            (folder / clip.relative_path).concat(extension), first_seconds, step_seconds};
      }
    }
  }
  return clips;
}

std::vector<Clip> ikala_clips(const Dataset& dataset) {
  return karaoke_clips(dataset, {{Label::pitch, "PitchLabel", ".pv", 0.016, 0.032}});
}

std::vector<Clip> mir1k_clips(const Dataset& dataset) {
  return karaoke_clips(dataset, {{Label::pitch, "PitchLabel", ".pv", 0.02, 0.02},
                                 {Label::activity, "vocal-nonvocalLabel", ".vocal", 0.02, 0.02}});
}

/// A name that fits `pattern` ends in its part of the song.
std::string without_part(const std::string& clip, const char* pattern) {
  return fnmatch(pattern, clip.c_str(), 0) == 0 ? clip.substr(0, clip.rfind('_')) : clip;
}

}  // namespace

std::vector<LayoutInfo> karaoke_layouts() {
  return {{.name = "ikala",
           .description =
               "  Wavfile/*.wav  (accompaniment left, voice right)\n"
               "iKala is no longer distributed (http://mac.citi.sinica.edu.tw/ikala/); ask its "
               "authors or a licensee. MIR-1K has the same form and is free for research: use the "
               "layout mir1k, with data from http://mirlab.org/dataset/public/.",
           .list = ikala_clips,
           .mixture_channels = 1,
           .k = 1.5,
           .version = 2,
           .song_of =
               [](const std::string& clip) {
                 return without_part(clip, clip.ends_with("_verse") ? "*_verse" : "*_chorus");
               }},
          {.name = "mir1k",
           .description = "  Wavfile/*.wav  (accompaniment left, voice right)\n"
                          "MIR-1K (Hsu and Jang) is at http://mirlab.org/dataset/public/.",
           .list = mir1k_clips,
           .usual_rate = 16000,
           .mixture_channels = 1,
           .rate = std::nullopt,
           .window = 1024,
           .k = 1.5,
           .version = 2,
           .song_of = [](const std::string& clip) {
             return without_part(clip, "*_[0-9]*_[0-9][0-9]");
           }}};
}

}  // namespace qpcp
