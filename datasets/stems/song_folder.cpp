#include "qpcp/stems/song_folder.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "datasets/stems/estimate_search.hpp"
#include "datasets/stems/listing.hpp"
#include "datasets/stems/song.hpp"
#include "datasets/stems/sums.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

[[noreturn]] void refuse_missing(const fs::path& folder, std::string_view name) {
  const std::string why = is_folder(folder)
                              ? fmt::format("{0}.wav, nor {0} with another audio extension", name)
                              : "such folder, nor a file that is named for the song";
  throw InputError(folder, fmt::format("the stem '{}' is missing: there is no {}", name, why));
}

bool same_source(const AudioSource& a, const AudioSource& b) {
  return a.file == b.file && a.stream == b.stream;
}

Stems stems_by_name(std::vector<SongFile> files) {
  const Song song = understand_song({files.begin(), files.end()}, nullptr, false, ignore_remark);
  const auto sources_of = [&](const Node& node) {
    const Sum sum = song.sum(song.leaves_within(node));
    std::vector<AudioSource> sources;
    for (const std::size_t file : terms_of(sum, -1).empty() ? terms_of(sum, 1) : Files{}) {
      sources.push_back(files[file].source);
    }
    return sources;
  };
  const std::vector<AudioSource> voice = sources_of(kVoiceNode);
  return {voice.empty() ? AudioSource{} : voice[0], sources_of(kAccompanimentNode),
          song.mixture ? std::optional(files[*song.mixture].source) : std::nullopt, 1, files};
}

Stems as_estimates(const fs::path& folder, std::vector<SongFile> files) {
  std::erase_if(files, [](const SongFile& file) { return file.part == Part::mixture; });
  if (files.empty()) {
    refuse_missing(folder, "vocals");
  }
  return stems_by_name(std::move(files));
}

}  // namespace

std::vector<fs::path> audio_files(const fs::path& folder) {
  std::vector<fs::path> files = list_folder(folder);
  std::erase_if(files,
                [](const fs::path& file) { return !has_audio_extension(file) || is_folder(file); });
  return files;
}

fs::path song_name(const fs::path& song) {
  const std::string name = lowercase(song.string());
  const bool stem_file = name.ends_with(".stem.mp4") || name.ends_with(".stem.m4a");
  return stem_file ? song.parent_path() / song.stem().stem() : song;
}

std::string stem_name(const fs::path& file) {
  return folded(file.stem().string());
}

std::string source_name(const std::string& name) {
  const std::string label = has_audio_extension(name) ? name.substr(0, name.rfind('.')) : name;
  const Stem stem(labelled({}, label, label));
  return is_plain_name(label) && !stem.vague && usual_name(stem.node) == stem.kind ? stem.kind
                                                                                   : label;
}

std::vector<std::string> averaged_stems(const std::vector<std::string>& names, bool disjoint) {
  std::vector<std::string> stems = names;
  std::erase_if(stems, [&](const std::string& name) {
    const Stem whole(labelled({}, name, name));
    const auto is_part = [&](const std::string& other) {
      const Stem part(labelled({}, other, other));
      return other != name && whole.node != kOtherNode && !part.node.empty() &&
             may_hold(whole, part);
    };
    return !disjoint && (whole.part == Part::mixture || std::ranges::any_of(names, is_part));
  });
  const auto is_rest = [](const std::string& name) {
    return name == "accompaniment" || name.starts_with("no_");
  };
  return stems.size() > 2 || (stems.size() == 2 && std::ranges::none_of(stems, is_rest))
             ? stems
             : std::vector<std::string>{};
}

AudioSource require_stem(const fs::path& folder, std::string_view name) {
  std::vector<fs::path> files = audio_files(folder);
  std::erase_if(files, [&](const fs::path& file) { return stem_name(file) != name; });
  if (files.empty()) {
    refuse_missing(folder, name);
  }
  require_distinct_names(files);
  return {files[0]};
}

Stems any_stems(const fs::path& song) {
  Stems stems = stems_by_name(song_files(song));
  stems.min_channels = is_stem_mp4(song) ? 2 : 1;
  return stems;
}

Stems song_stems(const fs::path& song) {
  Stems stems = any_stems(song);
  if (stems.files.size() < 2) {
    refuse_missing(song, stems.voice.file.empty() ? "vocals" : "accompaniment");
  }
  return stems;
}

Stems plain_stems(const fs::path& folder) {
  return song_stems(folder);
}

Stems estimated_stems(const fs::path& folder) {
  return as_estimates(folder, only_estimates(folder));
}

Stems estimated_stems(const fs::path& root, const fs::path& song) {
  return as_estimates(root / song, find_estimates(root, song));
}

std::vector<SongFile> files_of(const Stems& stems) {
  const Stems listed = stems_by_name(stems.files);
  if (!stems.files.empty() && same_source(stems.voice, listed.voice) &&
      std::ranges::equal(stems.accompaniment, listed.accompaniment, same_source) &&
      same_source(stems.mixture.value_or(AudioSource{}), listed.mixture.value_or(AudioSource{}))) {
    return stems.files;
  }
  std::vector<SongFile> files;
  const auto add = [&](const AudioSource& source, const std::string& label) {
    if (!source.file.empty()) {
      files.push_back(labelled(source, label, label));
      files.back().given = true;
    }
  };
  add(stems.voice, "vocals");
  for (const AudioSource& source : stems.accompaniment) {
    const std::string name = stem_name(source.file);
    const bool a_stem =
        stems.accompaniment.size() > 1 && is_within(meaning_of(name).node, kAccompanimentNode);
    add(source, a_stem ? name : "accompaniment");
  }
  add(stems.mixture.value_or(AudioSource{}), "mixture");
  return files;
}

std::vector<AudioSource> Stems::all() const {
  std::vector<AudioSource> sources = accompaniment;
  sources.insert(sources.begin(), voice);
  sources.push_back(mixture.value_or(AudioSource{}));
  for (const SongFile& file : files) {
    if (std::ranges::none_of(sources, [&](const auto& s) { return same_source(s, file.source); })) {
      sources.push_back(file.source);
    }
  }
  std::erase_if(sources, [](const AudioSource& source) { return source.file.empty(); });
  return sources;
}

}  // namespace qpcp
