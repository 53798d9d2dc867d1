#include "qpcp/datasets/layouts.hpp"

#include <fmt/core.h>
#include <set>

#include "qpcp/datasets/song_folder.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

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

Stems four_stems(const fs::path& sources, const fs::path& mixture) {
  Stems stems;
  stems.voice = require_stem(sources, "vocals");
  for (const std::string_view name : {"bass", "drums", "other"}) {
    stems.accompaniment.push_back(require_stem(sources, name));
  }
  stems.mixture = require_stem(mixture, "mixture");
  stems.min_channels = 2;
  return stems;
}

std::vector<Clip> karaoke_clips(const fs::path& root) {
  std::vector<Clip> clips;
  for (const fs::path& file : audio_files(child_ignoring_case(root, "Wavfile"))) {
    clips.push_back(make_clip(file.stem(), [&] { return KaraokeFile{{file}}; }));
  }
  return clips;
}

std::vector<Clip> sisec_clips(const fs::path& root) {
  const fs::path sources = child_ignoring_case(root, "Sources");
  const fs::path mixtures = child_ignoring_case(root, "Mixtures");
  std::set<fs::path> songs;  // From both trees, so that a song missing from one is reported.
  for (const fs::path& tree : {sources, mixtures}) {
    for (const fs::path& split : list_folder(tree)) {
      for (const fs::path& song : list_folder(split)) {
        if (is_folder(song)) {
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

std::vector<Clip> musdb_clips(const fs::path& root) {
  constexpr std::string_view kSuffix = ".stem.mp4";
  std::vector<Clip> clips;
  for (const std::string_view name : {"train", "test"}) {
    const fs::path split = child_ignoring_case(root, name);
    for (const fs::path& entry : list_folder(split)) {
      std::string song = entry.filename().string();
      if (is_folder(entry)) {
        clips.push_back(
            make_clip(split.filename() / song, [&] { return four_stems(entry, entry); }));
      } else if (lowercase(song).ends_with(kSuffix)) {
        song.resize(song.size() - kSuffix.size());
        clips.push_back(make_clip(split.filename() / song, [&] {
          // The streams are mixture, drums, bass, other and vocals.
          return Stems{{entry, 4}, {{entry, 2}, {entry, 1}, {entry, 3}}, {{entry, 0}}, 2};
        }));
      }
    }
  }
  return clips;
}

std::vector<Clip> folder_clips(const fs::path& root) {
  std::vector<Clip> clips;
  for (const fs::path& song : song_folders(root)) {
    clips.push_back(make_clip(song, [&] { return plain_stems(root / song); }));
  }
  return clips;
}

std::vector<Clip> demo_clips(const DemoSet& demo) {
  std::vector<Clip> clips;
  for (std::size_t i = 0; i < demo.songs; ++i) {
    clips.push_back(make_clip(fmt::format("synthetic-{:02}", i + 1), [&] {
      return SyntheticSong{(demo.seed << 16) + i, demo.seconds};
    }));
  }
  return clips;
}

}  // namespace

std::vector<Clip> list_clips(const Dataset& dataset) {
  switch (dataset.layout) {
    case Layout::ikala:
    case Layout::mir1k:
      return karaoke_clips(dataset.root);
    case Layout::msd100:
    case Layout::dsd100:
      return sisec_clips(dataset.root);
    case Layout::musdb18:
      return musdb_clips(dataset.root);
    case Layout::folders:
      return folder_clips(dataset.root);
    case Layout::demo:
      return demo_clips(dataset.demo);
  }
  return {};
}

std::string_view describe_layout(Layout layout) {
  switch (layout) {
    case Layout::ikala:
      return "  Wavfile/*.wav  (accompaniment left, voice right)\n"
             "iKala is no longer distributed (http://mac.citi.sinica.edu.tw/ikala/); ask its "
             "authors or a licensee. MIR-1K has the same form and is free for research: use the "
             "layout mir1k, with data from http://mirlab.org/dataset/public/.";
    case Layout::mir1k:
      return "  Wavfile/*.wav  (accompaniment left, voice right)\n"
             "MIR-1K (Hsu and Jang) is at http://mirlab.org/dataset/public/.";
    case Layout::msd100:
    case Layout::dsd100:
      return "  Mixtures/{Dev,Test}/SONG/mixture.wav\n"
             "  Sources/{Dev,Test}/SONG/{bass,drums,other,vocals}.wav\n"
             "MSD100 was issued for SiSEC 2015 (https://sisec.inria.fr/). Its remixed successor, "
             "layout dsd100, is at https://sigsep.github.io/datasets/dsd100.html.";
    case Layout::musdb18:
      return "  {train,test}/SONG.stem.mp4, or for MUSDB18-HQ\n"
             "  {train,test}/SONG/{mixture,bass,drums,other,vocals}.wav\n"
             "MUSDB18 is at https://sigsep.github.io/datasets/musdb.html.";
    case Layout::folders:
    case Layout::demo:
      return "  [SPLIT/]SONG/vocals.wav\n"
             "  [SPLIT/]SONG/accompaniment.wav, or any other stems\n"
             "  [SPLIT/]SONG/mixture.wav  (optional)\n"
             "Use your own multitracks; `qpcp demo --export DIR` writes a synthetic example.";
  }
  return {};
}

}  // namespace qpcp
