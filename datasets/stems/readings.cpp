#include "datasets/stems/readings.hpp"

#include <fmt/format.h>
#include <tuple>

#include "datasets/stems/targets.hpp"
#include "qpcp/audio/excerpt.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// The text less its last word for a side, and that side's channel.
std::pair<std::string, std::optional<std::size_t>> without_side(std::string text) {
  const std::vector<Word> words = words_of(text);
  const auto side = std::find_if(words.rbegin(), words.rend(), [](const Word& word) {
    return word.text == "l" || word.text == "left" || word.text == "r" || word.text == "right";
  });
  if (side == words.rend() || words.size() == 1) {
    return {text, std::nullopt};
  }
  const std::size_t begin = side + 1 == words.rend() ? 0 : side[1].end;
  return {text.erase(begin, side->end - begin), side->text[0] == 'l' ? 0 : 1};
}

/// Whether it is mono, or has one sound in both its channels.
bool is_mono_file(const SongFile& file) {
  AudioReader reader(file.source);
  const AudioInfo info = reader.info();
  const FrameRange range{0, std::min(info.frames, nearest_frame(kMaxSeconds, info.rate))};
  return info.channels == 1 || is_mono(std::move(reader).read(range));
}

void join_channels_among(std::vector<SongFile>& files, const std::vector<Stem>& other_side) {
  std::map<std::string, std::map<std::size_t, SongFile>> stems;
  for (const SongFile& file : files) {
    const auto [stem, channel] = without_side(file.given ? file.label : short_name(file));
    if (channel && namesakes(other_side, Stem(file), Spelling::label).empty()) {
      stems[stem][*channel] = file;
    }
  }
  std::erase_if(stems, [](const auto& stem) {
    return stem.second.size() < 2 || !is_mono_file(stem.second.at(0)) ||
           !is_mono_file(stem.second.at(1));
  });
  const auto is_mono_mixture = [](const SongFile& file) {
    return file.part == Part::mixture && is_mono_file(file);
  };
  if (!stems.empty() && std::ranges::none_of(files, is_mono_mixture)) {
    for (const auto& [stem, sides] : stems) {
      const SongFile named = labelled({}, "", without_side(sides.at(0).label).first);
      std::erase_if(files, [&, &gone = sides.at(1)](const SongFile& f) {
        return short_name(f) == short_name(gone);
      });
      SongFile& both = *std::ranges::find(files, short_name(sides.at(0)), short_name);
      std::tie(both.label, both.part, both.right) =
          std::tie(named.label, named.part, sides.at(1).source);
    }
  }
}

}  // namespace

void join_channels(TrackFiles& track) {
  const TrackFiles named = track;
  join_channels_among(track.references, {named.estimates.begin(), named.estimates.end()});
  join_channels_among(track.estimates, {named.references.begin(), named.references.end()});
}

void confirm_channels(Song& song, const std::vector<Stem>& estimates, const Sketches& audio,
                      const Remarks& remark) {
  const auto confirm = [&](const std::vector<Stem>& files, std::size_t offset, const Sum& witness) {
    const Files sides = those(first_files(files.size()),
                              [&](std::size_t f) { return files[f].right && !files[f].given; });
    if (sides.empty()) {
      return;
    }
    if (std::abs(audio.side_gain(witness, plain_sum(sides, offset)) - 1) < 0.5) {
      return remark(Remark::note,
                    fmt::format("took {} for left and right channels", describe(files, sides)));
    }
    song.raise_doubt(
        offset == 0 ? sides : Files{},
        fmt::format(
            "{} may be left and right channels, which a map calls STEM.L and STEM.R, or mono stems",
            describe(files, sides)));
  };
  const std::size_t count = song.files.size();
  confirm(song.files, 0,
          song.mixture ? song.mixture_sum() : plain_sum(first_files(estimates.size()), count));
  confirm(estimates, count, song.mixture_sum());
}

void doubt_unclear_names(Song& song, const std::vector<Stem>& estimates) {
  for (const std::size_t leaf : song.leaves) {
    const Stem& stem = song.files[leaf];
    const auto is_voice = [](const std::string& name) {
      return is_within(meaning_of(name).node, kVoiceNode);
    };
    if (stem.part == Part::unknown && !stem.trusted &&
        namesakes(estimates, stem, Spelling::label).empty() &&
        std::ranges::any_of(readings_of(stem.label), is_voice)) {
      song.raise_doubt({leaf},
                       fmt::format("by its name {} may or may not be the voice", short_name(stem)));
    }
  }
}

void choose_reading(const Song& song, Stem& estimate, std::size_t place, const Sketches& audio,
                    const Remarks& remark) {
  std::vector<std::string> readings = readings_of(estimate.label);
  if (readings.size() == 1 && readings[0].starts_with("no ") && !estimate.strays.empty()) {
    readings.push_back(readings[0].substr(3));  // The title may end in that word.
  }
  if (readings.size() < 2 || estimate.given ||
      !namesakes(song.files, estimate, Spelling::label).empty()) {
    return;
  }
  // By the leaves that a reading stands for, what those leave unexplained of the estimate.
  std::map<Files, std::pair<double, std::string>> fits;
  for (const std::string& reading : readings) {
    const Meaning meaning = meaning_of(reading);
    const Files leaves = song.leaves_named(meaning);
    const Fit fit = audio.fit_at_any_lag(plain_sum({place}, song.files.size()), {song.sum(leaves)});
    fits.try_emplace(leaves, fit.residual, reading);
  }
  const auto best = std::ranges::min_element(fits, {}, [](const auto& fit) { return fit.second; });
  const auto [residual, reading] = best->second;
  if (best->first == song.leaves_named(estimate) && estimate.part != Part::unknown) {
    return;
  }
  if (std::ranges::count_if(
          fits, [&, least = residual](const auto& fit) { return fit.second.first < 2 * least; }) >
          1 ||
      residual > 0.5) {
    throw Unsettled(
        fmt::format("by its name {} may be {}", short_name(estimate), join(readings, " or ")));
  }
  remark(Remark::note, fmt::format("estimates: of the stems in its name, {} is like {}",
                                   short_name(estimate), reading));
  estimate = Stem(labelled(estimate.source, estimate.name, reading));
}

}  // namespace qpcp
