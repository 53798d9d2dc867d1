#include "datasets/stems/song_reader.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "datasets/stems/sums.hpp"
#include "qpcp/io/error.hpp"

namespace qpcp {
namespace {

/// As many as resampling gives.
std::size_t rescale(std::size_t frames, int from, int to) {
  return (frames * to + from - 1) / from;
}

/// Adds a term of any length, and of the sum's channels or mono, or the other way round.
void accumulate(Signal& sum, Signal term, double gain) {
  if (gain != 1) {
    scale(term, gain);
  }
  if (sum.channels.empty()) {
    sum = std::move(term);
    return;
  }
  const std::size_t channels = std::max(sum.channels.size(), term.channels.size());
  const std::size_t frames = std::max(sum.frames(), term.frames());
  set_length(sum, frames);
  set_length(term, frames);
  sum = mix(with_channels(std::move(sum), channels), with_channels(std::move(term), channels));
}

}  // namespace

SongReader::SongReader(const std::vector<SongFile>& files, LoadSettings settings,
                       const Remarks& remark)
    : files_(files.begin(), files.end()),
      settings_(std::move(settings)),
      frames_(files.size()),
      lags_(files.size()) {
  if (files_.empty()) {
    throw InputError("the song has no files");
  }
  for (const SongFile& file : files_) {
    if (file.part == Part::voice && files_[model_].part != Part::voice) {
      model_ = infos_.size();
    }
    if (const Signal* signal = file.signal) {
      infos_.push_back({signal->rate, signal->channels.size(), signal->frames()});
      unread_.emplace_back();
      settings_.excerpt.reset();  // It is the excerpt already.
      continue;
    }
    AudioReader reader(file.source);
    infos_.push_back(reader.info());
    infos_.back().channels = file.right ? 2 : reader.info().channels;
    const std::string folder = (file.source.file.parent_path() / "").string();
    for (const std::string& note : reader.notes()) {  // Records keep remarks, and must be movable.
      remark(Remark::warning, note.substr(note.starts_with(folder) ? folder.size() : 0));
    }
    unread_.emplace_back(std::move(reader));
  }
}

void SongReader::remove_lag(std::size_t file, Lag lag) {
  lags_[file] = lag;
  std::erase_if(kept_, [&](const auto& sum) { return lag != 0 && sum.first.contains(file); });
}

bool SongReader::has_one_rate() const {
  return std::ranges::all_of(infos_, [&](const AudioInfo& i) { return i.rate == native_rate(); });
}

void SongReader::require_excerpt(std::size_t file) const {
  if (const std::optional<AudioReader>& open = unread_[file]) {
    std::ignore = open->frames_in(range_of(file));
  }
}

std::size_t SongReader::planned_frames(std::size_t file, int rate) const {
  const AudioInfo& info = infos_[file];
  const auto [first, count] = range_of(file).value_or(FrameRange{0, info.frames});
  return rescale(std::min(count, info.frames - std::min(first, info.frames)), info.rate, rate);
}

/// What lies before the file's start is zeros, and what lies past its end is left off.
Signal SongReader::read(std::size_t file) {
  const AudioInfo& info = infos_[file];
  if (files_[file].signal != nullptr) {
    frames_[file] = info.frames;
    return *files_[file].signal;
  }
  const std::optional<FrameRange> range = range_of(file);
  const Lag first = static_cast<Lag>(range ? range->first : 0) +
                    std::lround(static_cast<double>(lags_[file]) * info.rate / native_rate());
  const Lag begin = std::max<Lag>(first, 0);
  const auto last = static_cast<Lag>(info.frames);
  const Lag end = range ? std::min(first + static_cast<Lag>(range->count), last) : last;
  if (begin >= end) {
    frames_[file] = 0;
    return silence(info.rate, info.channels, 1);
  }
  std::optional<AudioReader> open = std::exchange(unread_[file], std::nullopt);
  AudioReader reader = open ? *std::move(open) : AudioReader(files_[file].source);
  const FrameRange wanted{static_cast<std::size_t>(begin), static_cast<std::size_t>(end - begin)};
  Signal signal = std::move(reader).read(wanted);
  if (const std::optional<AudioSource>& right = files_[file].right) {
    const Signal other = AudioReader(*right).read(wanted);
    if (other.rate != signal.rate) {
      throw InputError(right->file, "has another rate than its left channel");
    }
    signal.channels = {signal.channels[0], other.channels[0]};
    set_length(signal, signal.frames());
  }
  for (Samples& channel : signal.channels) {
    channel.insert(channel.begin(), begin - first, 0);
  }
  frames_[file] = rescale(signal.frames(), info.rate, rate());
  return signal;
}

/// Up to where the first file ends, if that is near the voice's end; ragged ends would spoil a sum.
std::size_t SongReader::sketched_frames() const {
  const std::size_t whole = planned_frames(model_, native_rate());
  std::size_t frames = whole;
  for (std::size_t file = 0; file < files_.size(); ++file) {
    const std::size_t length = planned_frames(file, native_rate());
    frames = 4 * length >= 3 * whole ? std::min(frames, length) : frames;
  }
  return frames;
}

void SongReader::survey(const std::vector<Sum>& expected, const SongReader& model,
                        Sketches& sketches) {
  const std::size_t length = model.sketched_frames();
  const std::set<Sum> sums(expected.begin(), expected.end());
  for (std::size_t file = 0; file < files_.size(); ++file) {
    Signal signal = read(file);
    Sketch sketch = signal.rate == model.native_rate()
                        ? Sketch(signal, length)
                        : Sketch(resample(signal, model.native_rate()), length);
    // At low bit rates a codec merges the channels.
    sketch.mono |= is_lossy(files_[file]) && !std::ranges::all_of(files_, is_lossy);
    sketches.add(std::move(sketch));
    auto uses = std::ranges::count_if(sums, [&](const Sum& sum) { return sum.contains(file); });
    if (uses > 0) {
      signal = resample(std::move(signal), rate(), settings_.resampling);
    }
    for (const Sum& sum : sums) {
      if (sum.contains(file)) {
        accumulate(kept_[sum], --uses == 0 ? std::exchange(signal, {}) : signal, sum.at(file));
      }
    }
  }
}

Signal SongReader::sum(const Sum& files) {
  if (auto kept = kept_.extract(files)) {
    return std::move(kept.mapped());
  }
  Signal total;
  for (const auto& [file, gain] : files) {
    accumulate(total, resample(read(file), rate(), settings_.resampling), gain);
  }
  return total;
}

}  // namespace qpcp
