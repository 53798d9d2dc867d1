#include "datasets/stems/listing.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <map>

#include "datasets/stems/labels.hpp"
#include "datasets/stems/names.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/stems/song_folder.hpp"

namespace qpcp {
namespace {

constexpr std::array<std::string_view, 5> kMusdbStreams{"mixture", "drums", "bass", "other",
                                                        "vocals"};

bool is_plain(const SongFile& file) {
  return is_plain_name(file.label);
}

/// Titles are believed. Without any, five streams are in MUSDB18's order, and the first is the
/// mixture.
std::vector<SongFile> streams_of(const fs::path& file) {
  std::vector<SongFile> streams;
  for (const std::string& title : stream_titles(file)) {
    const auto number = static_cast<int>(streams.size());
    streams.push_back(labelled({file, number, true},
                               title.empty() ? fmt::format("stream {}", number) : title, ""));
  }
  streams = label_by_name(std::move(streams), song_name(file).filename().string());
  const bool as_musdb =
      streams.size() == kMusdbStreams.size() && std::ranges::none_of(streams, is_plain);
  for (SongFile& stream : streams) {
    const int number = stream.source.stream;
    if (as_musdb || (number == 0 && !is_plain(stream) &&
                     std::ranges::count(streams, Part::mixture, &SongFile::part) == 0)) {
      stream = labelled(stream.source, kMusdbStreams.at(number), kMusdbStreams.at(number));
    }
    stream.given = is_plain(stream);
  }
  std::ranges::stable_sort(streams, {}, &SongFile::label);
  return streams;
}

/// A .stem.mp4 is a song of its own.
std::vector<fs::path> stem_files(const fs::path& folder) {
  std::vector<fs::path> files = audio_files(folder);
  std::erase_if(files, is_stem_mp4);
  return files;
}

bool is_voice(Part part) {
  return part == Part::voice || part == Part::voice_part;
}

/// Whether the names give a voice and another stem.
bool is_complete(const std::vector<SongFile>& files) {
  const auto is_other = [](Part part) { return !is_voice(part) && part != Part::mixture; };
  return std::ranges::any_of(files, is_voice, &SongFile::part) &&
         std::ranges::any_of(files, is_other, &SongFile::part);
}

/// What a subfolder's name says of its audio. A song that is called "Voices" is no stem.
Part part_of_folder(const fs::path& folder) {
  const std::string name = folder.filename();
  if (!is_plain_name(name)) {
    return Part::unknown;
  }
  const Part part = labelled({}, name, name).part;
  const std::vector<SongFile> files = label_files(stem_files(folder), "");
  const auto foreign = [&](const SongFile& file) {
    return file.part != Part::unknown && is_voice(file.part) != is_voice(part);
  };
  return files.empty() || (is_complete(files) && std::ranges::any_of(files, foreign))
             ? Part::unknown
             : part;
}

bool has_folder_per_stem(const fs::path& folder) {
  std::size_t instruments = 0;
  for (const fs::path& entry : list_folder(folder)) {
    const Part part = part_of_folder(entry);
    instruments += part == Part::instrument ? 1 : 0;
    if (is_voice(part) || instruments == 2) {
      return true;
    }
  }
  return false;
}

SongFile in_stem_folder(const fs::path& file) {
  const std::string name = file.parent_path().filename();
  SongFile stem = labelled({file}, name, name);
  stem.in_stem_folder = true;
  return stem;
}

void add_stem_folders(const fs::path& song, std::vector<SongFile>& files) {
  const bool complete = is_complete(files);
  const bool any_name = !complete && has_folder_per_stem(song);
  for (const fs::path& folder : list_folder(song)) {
    const Part part = part_of_folder(folder);
    if (!complete && lowercase(folder.filename().string()).ends_with("stems")) {
      std::ranges::move(label_files(stem_files(folder), last_name(song)),
                        std::back_inserter(files));
    } else if (part == Part::instrument || (!complete && (any_name || part != Part::unknown))) {
      std::ranges::transform(stem_files(folder), std::back_inserter(files), in_stem_folder);
    }
  }
}

/// As speech datasets call their sources: "s1", "spk2", "noise".
bool is_speech_source(const std::string& name) {
  static const std::set<std::string> numbered{"s",       "src", "source",  "spk",
                                              "speaker", "est", "estimate"};
  const std::vector<Word> words = words_of(name);
  return words.size() == 2
             ? numbered.contains(words[0].text) && class_of(words[1].text) == WordClass::qualifier
             : name == "noise" || name == "speech" || name == "clean";
}

/// The subfolders, if at least two are called like sources.
std::vector<fs::path> source_folders(const fs::path& folder) {
  const std::vector<fs::path> folders = list_folder(folder);
  const auto is_source = [](const fs::path& entry) {
    const std::string name = entry.filename();
    return is_folder(entry) && (is_speech_source(name) || is_plain_name(name));
  };
  return std::ranges::count_if(folders, is_source) > 1 ? folders : std::vector<fs::path>{};
}

/// A source's files by their songs. Their names may all end in the source's, as in "SONG_mix".
std::map<std::string, fs::path> songs_in(const fs::path& source) {
  const std::vector<fs::path> files = stem_files(source);
  const Node node = meaning_of(source.filename().string()).node;
  const bool suffixed = !node.empty() && std::ranges::all_of(files, [&](const fs::path& file) {
    const std::string name = file.stem();
    return name.find('_') != std::string::npos &&
           meaning_of(name.substr(name.rfind('_'))).node == node;
  });
  std::map<std::string, fs::path> songs;
  for (const fs::path& file : files) {
    const std::string name = file.stem();
    songs.emplace(suffixed ? name.substr(0, name.rfind('_')) : name, file);
  }
  return songs;
}

/// The files of the song FOLDER/NAME where FOLDER has a folder per source.
std::vector<SongFile> files_by_source(const fs::path& song) {
  std::vector<SongFile> files;
  for (const fs::path& folder : source_folders(song.has_parent_path() ? song.parent_path() : ".")) {
    // Listing the folder for each of thousands of songs is slow, so the likeliest names come first.
    std::error_code absent;
    fs::path file;
    for (const char* extension : {".wav", ".flac"}) {
      const fs::path likely = (folder / song.filename()) += extension;
      file = file.empty() && fs::exists(likely, absent) ? likely : file;
    }
    if (!file.empty() || !(file = songs_in(folder)[song.filename()]).empty()) {
      files.push_back(in_stem_folder(file));
    }
  }
  return files;
}

/// A folder beside a .stem.mp4 of its name is read instead, if it has a file for each stream.
void keep_one_form(const fs::path& root, std::vector<fs::path>& songs) {
  for (const fs::path& song : std::vector(songs)) {
    if (const fs::path folder = song_name(song); folder != song) {
      std::erase(songs, stem_files(root / folder).size() < kMusdbStreams.size() ? folder : song);
    }
  }
}

}  // namespace

bool is_stem_mp4(const fs::path& path) {
  return song_name(path) != path && !is_folder(path);
}

bool is_song(const fs::path& path) {
  std::error_code absent;
  return (is_stem_mp4(path) && fs::exists(path, absent)) || !stem_files(path).empty() ||
         has_folder_per_stem(path);
}

void require_distinct_names(const std::vector<fs::path>& paths) {
  for (const fs::path& path : paths) {
    const auto twin = [&](const fs::path& other) { return stem_name(other) == stem_name(path); };
    if (const fs::path& first = *std::ranges::find_if(paths, twin); first != path) {
      throw InputError(
          path.parent_path(),
          fmt::format("both {} and {} could be the stem '{}'; keep one", first.filename().string(),
                      path.filename().string(), stem_name(path)));
    }
  }
}

std::vector<SongFile> song_files(const fs::path& song) {
  if (is_stem_mp4(song)) {
    return streams_of(song);
  }
  if (!is_folder(song)) {
    return files_by_source(song);
  }
  const std::vector<fs::path> paths = stem_files(song);
  require_distinct_names(paths);
  std::vector<SongFile> files = label_files(paths, last_name(song));
  add_stem_folders(song, files);
  return files;
}

std::set<std::string> songs_by_source(const fs::path& folder) {
  std::set<std::string> names;
  std::set<std::string> in_several;
  for (const fs::path& source : source_folders(folder)) {
    for (const auto& [name, file] : songs_in(source)) {
      (names.contains(name) ? in_several : names).insert(name);
    }
  }
  // Songs may be called s1 and s2 too, but their files are then called like stems.
  if (in_several.size() < 2 ||
      std::ranges::any_of(names, [](auto& n) { return is_plain_name(n) || is_speech_source(n); })) {
    names.clear();
  }
  return names;
}

std::vector<fs::path> song_folders(const fs::path& root, int depth) {
  const std::set<std::string> names = songs_by_source(root);
  std::vector<fs::path> songs(names.begin(), names.end());
  for (const fs::path& entry : names.empty() ? list_folder(root) : std::vector<fs::path>{}) {
    if (is_song(entry) && (!is_usual_split(entry.filename()) || songs_by_source(entry).empty())) {
      songs.push_back(entry.filename());
    } else if (depth > 1) {
      for (const fs::path& song : song_folders(entry, depth - 1)) {
        songs.push_back(entry.filename() / song);
      }
    }
  }
  keep_one_form(root, songs);
  return songs;
}

bool is_usual_split(const std::string& name) {
  static const std::set<std::string> splits{"train", "test",     "dev",        "valid", "val",
                                            "tune",  "eval",     "validation", "tr",    "cv",
                                            "tt",    "training", "testing"};
  return splits.contains(lowercase(name));
}

std::string last_name(const fs::path& path) {
  return (fs::absolute(path) / "").lexically_normal().parent_path().filename().string();
}

}  // namespace qpcp
