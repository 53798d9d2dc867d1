#include "datasets/voice_labels.hpp"

#include <fmt/format.h>
#include <cmath>
#include <sstream>

#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/number.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// A line's value; nothing if it is not one of this kind.
std::optional<double> parse_label(std::string_view line, Label label) {
  constexpr std::string_view kSpace = " \t\r";
  line.remove_prefix(std::min(line.find_first_not_of(kSpace), line.size()));
  const std::optional<double> number =
      parse_number(line.substr(0, line.find_last_not_of(kSpace) + 1));
  if (!number || *number == 0) {
    return number;
  }
  if (label == Label::activity) {
    return *number == 1 ? number : std::nullopt;
  }
  return *number >= 12 && *number <= 127 ? std::optional(440 * std::exp2((*number - 69) / 12))
                                         : std::nullopt;
}

std::vector<double> parse_labels(const std::string& bytes, Label label) {
  std::string text = decode_text(bytes);
  text.erase(text.find_last_not_of(" \t\r\n") + 1);
  std::vector<double> values;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    constexpr std::size_t kMostShown = 40;
    const std::optional<double> value = parse_label(line, label);
    if (!value) {
      throw InputError(fmt::format(
          "line {} is '{}', but must be {}", values.size() + 1,
          printable(line.substr(0, kMostShown)),
          label == Label::pitch ? "a MIDI number from 12 to 127, or 0 for no pitch" : "0 or 1"));
    }
    values.push_back(*value);
  }
  return values;
}

/// One value for each frame that lies wholly in audio of this length.
std::vector<double> read_values(const LabelFile& labels, Label label, double seconds) {
  // Other programs pad the audio's end by up to this many frames.
  constexpr double kMostSpareLines = 3;
  const std::string bytes = read_file(labels.file);
  try {
    std::vector<double> values = parse_labels(bytes, label);
    const double frames = std::max(
        std::floor((seconds - 2 * labels.first_seconds) / labels.step_seconds + 1e-9) + 1, 0.0);
    if (const auto lines = static_cast<double>(values.size());
        lines < frames || lines > frames + kMostSpareLines) {
      throw InputError(
          fmt::format("ends at line {}, but {:g} s of audio take {} lines, one for each {:g} ms",
                      lines, seconds, frames, 1000 * labels.step_seconds));
    }
    values.resize(static_cast<std::size_t>(frames));
    return values;
  } catch (const InputError& error) {
    throw InputError(labels.file, error.what());
  }
}

Contour read_contour(const Clip& clip, Label label, const Excerpt& excerpt) {
  const std::vector<LabelFile> files = label_files(clip, label);
  if (files.empty()) {
    throw InputError(lack_of(label));
  }
  const std::vector<AudioSource> sources = clip.sources();
  Contour contour;
  double start = -excerpt.start;
  for (std::size_t part = 0; part < files.size(); ++part) {
    const LabelFile& labels = files[part];
    const AudioInfo audio = AudioReader(sources[part]).info();
    const double seconds = static_cast<double>(audio.frames) / audio.rate;
    const std::vector<double> values = read_values(labels, label, seconds);
    for (std::size_t frame = 0; frame < values.size(); ++frame) {
      const double time =
          start + labels.first_seconds + static_cast<double>(frame) * labels.step_seconds;
      if (time >= 0 && time < excerpt.duration) {
        contour.seconds.push_back(time);
        contour.values.push_back(values[frame]);
      }
    }
    start += seconds;
  }
  return contour;
}

}  // namespace

std::vector<LabelFile> label_files(const Clip& clip, Label label) {
  std::vector<LabelFile> files;
  if (const auto* karaoke = std::get_if<KaraokeFile>(&clip.content);
      karaoke != nullptr && karaoke->labels.contains(label)) {
    for (const KaraokeFile* part : karaoke->parts()) {
      files.push_back(part->labels.at(label));
    }
  }
  return files;
}

std::string lack_of(Label label) {
  return fmt::format("an oracle needs {}, and there are none. A run finds them in the folder {}",
                     describe(label),
                     label == Label::pitch ? "PitchLabel of the layouts mir1k and ikala"
                                           : "vocal-nonvocalLabel of the layout mir1k");
}

Labels read_labels(const Clip& clip, const std::set<Label>& kinds, const LoadSettings& settings) {
  Labels labels;
  for (const Label label : kinds) {
    labels[label] = read_contour(clip, label, settings.excerpt.value_or(Excerpt{0, HUGE_VAL}));
  }
  return labels;
}

}  // namespace qpcp
