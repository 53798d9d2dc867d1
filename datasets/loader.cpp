#include "qpcp/datasets/loader.hpp"

#include <algorithm>
#include <cmath>

#include "base/audio/active_level.hpp"
#include "datasets/plausibility.hpp"
#include "qpcp/datasets/song_folder.hpp"
#include "qpcp/datasets/synthetic.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// Keeps each remark once.
Remarks collect_in(std::vector<std::string>& list) {
  return [&list](Remark /*level*/, const std::string& text) {
    if (std::ranges::find(list, text) == list.end()) {
      list.push_back(text);
    }
  };
}

SongFile given_file(const AudioSource& source, Part part, const std::string& name,
                    const Signal* signal = nullptr) {
  return {source, name, part, name, false, name, true, signal};
}

void require_two_channels(const KaraokeFile& karaoke, std::size_t channels) {
  if (channels != 2) {
    throw InputError(karaoke.source.file,
                     (channels == 1 ? "is mono" : "has " + counted(channels, "channel")) +
                         ", but needs two channels: accompaniment left, voice right");
  }
}

ClipShape probe_karaoke(const KaraokeFile& karaoke, LoadSettings settings) {
  ClipShape whole{.source_channels = 1, .mixture_channels = 1};
  for (const KaraokeFile* part : karaoke.parts()) {
    const ClipShape shape =
        probe_parts({given_file(part->source, Part::voice, "vocals")}, {settings});
    require_two_channels(*part, shape.source_channels);
    settings.rate = whole.rate = shape.rate;
    whole.frames += shape.frames;
    whole.largest_read = std::max(whole.largest_read, shape.largest_read);
  }
  return whole;
}

OpenClip read_karaoke(const KaraokeFile& karaoke, LoadSettings settings) {
  OpenClip clip;
  auto& [unmixed, sources, warnings] = clip.recording;
  sources.voice.channels = sources.accompaniment.channels = {{}};
  std::vector<std::string> names;
  for (const KaraokeFile* part : karaoke.parts()) {
    const Signal both = load_stem(part->source, settings, collect_in(warnings));
    require_two_channels(*part, both.channels.size());
    settings.rate = sources.voice.rate = sources.accompaniment.rate = both.rate;
    std::ranges::copy(both.channels[0], std::back_inserter(sources.accompaniment.channels[0]));
    std::ranges::copy(both.channels[1], std::back_inserter(sources.voice.channels[0]));
    names.push_back(printable(part->source.file.filename().string()));
  }
  clip.origins = {join(names, ", ") + " (right)", join(names, ", ") + " (left)"};
  warn_of_like_channels(sources, collect_in(warnings));
  return clip;
}

OpenClip read_stems(const Stems& stems, const LoadSettings& settings) {
  OpenClip clip;
  auto& [mixture, sources, warnings] = clip.recording;
  TrueParts parts =
      load_parts(files_of(stems), {settings, stems.min_channels}, collect_in(warnings));
  clip.problem = parts.problem;
  mixture = std::move(parts.mixture);
  if (!parts.pair.empty()) {
    sources = {std::move(parts.pair[0].reference), std::move(parts.pair[1].reference)};
    clip.origins = {parts.pair[0].reference_origin.names, parts.pair[1].reference_origin.names};
  }
  return clip;
}

OpenClip generate(const SyntheticSong& song, const LoadSettings& settings) {
  SourcePair sources = synthesise(song);
  for (Signal* source : {&sources.voice, &sources.accompaniment}) {
    *source =
        resample(std::move(*source), settings.rate.value_or(kSyntheticRate), settings.resampling);
  }
  return {{{}, std::move(sources), {}}, "", {"synthetic vocals", "synthetic accompaniment"}};
}

/// Leaves the mixture empty if the clip has no file for it.
OpenClip read_unmixed(const Clip& clip, const LoadSettings& settings) {
  if (const auto* karaoke = std::get_if<KaraokeFile>(&clip.content)) {
    return read_karaoke(*karaoke, settings);
  }
  if (const auto* stems = std::get_if<Stems>(&clip.content)) {
    return read_stems(*stems, settings);
  }
  if (const auto* song = std::get_if<SyntheticSong>(&clip.content)) {
    return generate(*song, settings);
  }
  throw InputError(std::get<Incomplete>(clip.content).problem);
}

/// The power that the mixing makes equal in the two sources.
double mixing_level(const Signal& source, Mixing mixing) {
  return mixing == Mixing::active_level ? active_level(to_mono(source).channels[0], source.rate)
                                        : energy(source);
}

void round_to_16_bits(Signal& signal) {
  constexpr double kFullScale = 0x1p15;
  for (Samples& channel : signal.channels) {
    for (double& sample : channel) {
      sample =
          std::clamp(std::round(sample * kFullScale), -kFullScale, kFullScale - 1) / kFullScale;
    }
  }
}

/// The voice and the accompaniment as references that need not be read again.
std::vector<SongFile> in_memory(const Signal& voice, const Signal& accompaniment,
                                const std::array<std::string, 2>& origins) {
  return {given_file({origins[0]}, Part::voice, "vocals", &voice),
          given_file({origins[1]}, Part::accompaniment, "accompaniment", &accompaniment)};
}

std::vector<SourceGroup> load_against(std::vector<SongFile> references,
                                      std::vector<SongFile> estimates, const ClipSettings& clip,
                                      const Remarks& remark) {
  const LoadSettings& load = clip.load;
  std::vector<SourceGroup> groups = load_track(
      {std::move(references), std::move(estimates), {}},
      {.align = load.align, .map = load.map, .strict = load.strict, .clip = clip}, remark);
  warn_of_odd_estimates(groups, remark);
  return groups;
}

SourcePair load_pair(const std::vector<SongFile>& estimates, LoadSettings settings,
                     const Signal& voice, const Signal& accompaniment, const Signal& mixture,
                     const Remarks& remark) {
  settings.rate = voice.rate;
  SourceGroup pair = load_against(in_memory(voice, accompaniment, {"vocals", "accompaniment"}),
                                  estimates, {settings, 1, &mixture}, remark)
                         .at(0);
  if (pair.size() != 2) {
    throw InputError(estimates[0].source.file,
                     "is only one part, and the other is not to be inferred");
  }
  return {std::move(pair[1].estimate), std::move(pair[0].estimate)};
}

}  // namespace

ClipShape probe_clip(const Clip& clip, const LoadSettings& settings) {
  if (const auto* karaoke = std::get_if<KaraokeFile>(&clip.content)) {
    return probe_karaoke(*karaoke, settings);
  }
  if (const auto* stems = std::get_if<Stems>(&clip.content)) {
    return probe_parts(files_of(*stems), {settings, stems->min_channels});
  }
  if (const auto* song = std::get_if<SyntheticSong>(&clip.content)) {
    const int rate = settings.rate.value_or(kSyntheticRate);
    return {rate, nearest_frame(song->seconds, rate), 2, 2,
            2 * nearest_frame(song->seconds, kSyntheticRate)};
  }
  throw InputError(std::get<Incomplete>(clip.content).problem);
}

OpenClip open_clip(const Clip& clip, const LoadSettings& settings) {
  OpenClip open = read_unmixed(clip, settings);
  if (!open.problem.empty()) {
    return open;
  }
  auto& [voice, accompaniment] = open.recording.sources;
  const bool remix = settings.mixing != Mixing::as_recorded;
  const double ratio =
      remix ? mixing_level(accompaniment, settings.mixing) / mixing_level(voice, settings.mixing)
            : 0;
  if (ratio > 0 && std::isfinite(ratio)) {  // Silence cannot be levelled.
    open.voice_gain = std::sqrt(ratio) * std::pow(10, settings.voice_db / 20);
    scale(voice, open.voice_gain);
  }
  if (remix || open.recording.mixture.channels.empty()) {
    open.recording.mixture = mix(voice, accompaniment);
  }
  if (settings.mixing == Mixing::active_level) {
    round_to_16_bits(open.recording.mixture);
  }
  return open;
}

Recording load_clip(const Clip& clip, const LoadSettings& settings) {
  OpenClip open = open_clip(clip, settings);
  if (!open.problem.empty()) {
    throw InputError(open.problem);
  }
  return std::move(open.recording);
}

std::vector<SourceGroup> load_sources(const Stems& estimates, const Clip& clip,
                                      const OpenClip& open, const LoadSettings& settings,
                                      std::vector<std::string>& warnings) {
  const auto& [mixture, pair, unused] = open.recording;
  ClipSettings wanted{settings, 1, mixture.channels.empty() ? nullptr : &mixture};
  if (const auto* stems = std::get_if<Stems>(&clip.content)) {
    // The files are read again, unless no estimate can have a say in how they make up the pair.
    const auto is_half = [](const SongFile& file) {
      return file.part == Part::mixture || file.label == "vocals" || file.label == "accompaniment";
    };
    const auto is_plain = [&](const SongFile& file) { return file.given || is_half(file); };
    std::vector<SongFile> files = files_of(*stems);
    if (!std::ranges::all_of(files, is_plain) ||
        !std::ranges::all_of(files_of(estimates), is_half) || !settings.map.references.empty() ||
        !settings.map.estimates.empty() || !open.problem.empty()) {
      wanted.min_channels = stems->min_channels;
      wanted.voice_gain = open.voice_gain;
      return load_against(std::move(files), files_of(estimates), wanted, collect_in(warnings));
    }
  }
  wanted.load.rate = mixture.rate;
  wanted.load.map.references.clear();
  return load_against(in_memory(pair.voice, pair.accompaniment, open.origins), files_of(estimates),
                      wanted, collect_in(warnings));
}

SourcePair load_estimates(const Stems& stems, LoadSettings settings, const Signal& model) {
  if (stems.voice.file.empty() || stems.accompaniment.empty()) {
    throw InputError(stems.all().at(0).file, "is only one part, and the other needs a mixture");
  }
  settings.align = false;
  // There is no audio to prove anything by, so the names alone give the two parts.
  std::vector<SongFile> files = files_of({stems.voice, stems.accompaniment, {}});
  if (std::ranges::count(stems.files, Part::voice, &SongFile::part) == 0) {
    std::ranges::for_each(stems.files, [&](const SongFile& file) {
      if (file.part == Part::voice_part && file.source.file != stems.voice.file) {
        files.push_back(given_file(file.source, Part::voice, "vocals"));
      }
    });
  }
  for (SongFile& file : files) {
    file.label = file.part == Part::voice ? "vocals" : "accompaniment";
  }
  return load_pair(files, settings, model, model, model, ignore_remark);
}

LoadedEstimates load_estimates(const Stems& stems, const LoadSettings& settings,
                               const Recording& recording) {
  LoadedEstimates loaded;
  loaded.sources =
      load_pair(files_of(stems), settings, recording.sources.voice, recording.sources.accompaniment,
                recording.mixture, collect_in(loaded.warnings));
  return loaded;
}

}  // namespace qpcp
