#include "qpcp/audio/reader.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <set>

#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// Refuses samples that are not finite, or whose squares might not be.
void require_audio(const fs::path& file, std::span<const double> interleaved,
                   std::size_t first_frame, std::size_t channels) {
  // Far past any recording, even one that stores 32-bit integers as floats.
  constexpr double kMaxMagnitude = 1e15;
  const auto bad = std::find_if_not(interleaved.begin(), interleaved.end(), [](double sample) {
    return std::abs(sample) <= kMaxMagnitude;
  });
  if (bad != interleaved.end()) {
    const auto at = static_cast<std::size_t>(bad - interleaved.begin());
    throw InputError(file, fmt::format("sample {} of channel {} is {}, which is not audio",
                                       first_frame + at / channels, at % channels + 1,
                                       std::isnan(*bad) ? "NaN" : fmt::format("{}", *bad)));
  }
}

std::unique_ptr<Decoder> open_decoder(const AudioSource& source) {
  std::string refusal;
  if (source.stream == 0) {
    if (std::unique_ptr<Decoder> decoder = open_with_sndfile(source.file, refusal)) {
      return decoder;
    }
  }
  try {
    return open_with_ffmpeg(source.file, source.stream, kMaxSeconds);
  } catch (const InputError& error) {
    if (refusal.empty()) {
      throw;
    }
    throw InputError(fmt::format("{}; libsndfile says: {}", error.what(), refusal));
  }
}

}  // namespace

AudioReader::AudioReader(const AudioSource& source) : file_(source.file) {
  require_regular_file(file_);
  if (fs::file_size(file_) == 0) {
    throw InputError(file_, "is empty (0 bytes)");
  }
  decoder_ = open_decoder(source);
  info_ = decoder_->info();
  if (info_.frames == 0 || info_.channels == 0) {
    throw InputError(file_, "is empty: it holds no samples");
  }
  if (info_.channels > kMaxChannels) {
    throw InputError(
        file_, fmt::format("has {} channels, past the limit of {}", info_.channels, kMaxChannels));
  }
  if (info_.rate < kMinRate || info_.rate > kMaxRate) {
    throw InputError(file_, fmt::format("has a rate of {} Hz, outside the limits of {} to {} Hz",
                                        info_.rate, kMinRate, kMaxRate));
  }
}

std::size_t AudioReader::frames_in(std::optional<FrameRange> range) const {
  const auto [first, count] = range.value_or(FrameRange{0, info_.frames});
  const auto seconds = [&](std::size_t frames) { return static_cast<double>(frames) / info_.rate; };
  if (first + count > info_.frames) {
    throw InputError(file_,
                     fmt::format("lasts {:.3f} s, shorter than the excerpt, which ends at {:.3f} s",
                                 info_.seconds(), seconds(first + count)));
  }
  if (seconds(count) > kMaxSeconds || count * info_.channels > kMaxSamples) {
    throw InputError(
        file_, fmt::format("{:.0f} s of audio ({} samples) is past the limit of {:.0f} "
                           "minutes and {} samples; use an excerpt",
                           seconds(count), count * info_.channels, kMaxSeconds / 60, kMaxSamples));
  }
  return count;
}

Signal AudioReader::read(std::optional<FrameRange> range) && {
  constexpr std::size_t kBlockFrames = 8192;
  const std::size_t first = range ? range->first : 0;
  const std::size_t count = frames_in(range);
  const std::size_t channels = info_.channels;
  decoder_->select(first, count);

  Signal signal = silence(info_.rate, channels, count);
  std::vector<double> block(kBlockFrames * channels);
  std::size_t done = 0;
  while (done < count) {
    const std::size_t frames =
        decoder_->read(std::span(block).first(std::min(kBlockFrames, count - done) * channels));
    if (frames == 0) {
      break;
    }
    require_audio(file_, std::span(block).first(frames * channels), first + done, channels);
    for (std::size_t channel = 0; channel < channels; ++channel) {
      double* out = &signal.channels[channel][done];
      for (std::size_t frame = 0; frame < frames; ++frame) {
        out[frame] = block[frame * channels + channel];
      }
    }
    done += frames;
  }
  if (done == 0 || count - done > decoder_->length_slack()) {
    throw InputError(file_, fmt::format("is truncated or damaged: it ends at sample {} of {}",
                                        first + done, info_.frames));
  }
  set_length(signal, done);
  return signal;
}

bool has_audio_extension(const fs::path& file) {
  static const std::set<std::string> extensions{
      // libsndfile
      ".aif", ".aifc", ".aiff", ".au", ".avr", ".bwf", ".caf", ".flac", ".htk", ".iff", ".ircam",
      ".mp1", ".mp2", ".mp3", ".mpc", ".nist", ".oga", ".ogg", ".opus", ".paf", ".pvf", ".rf64",
      ".sd2", ".sds", ".sf", ".snd", ".sph", ".svx", ".voc", ".w64", ".wav", ".wave", ".wavex",
      ".wve", ".xi",
      // FFmpeg
      ".aac", ".m4a", ".mka", ".mp4", ".webm", ".wma", ".wv"};
  return extensions.contains(lowercase(file.extension().string()));
}

}  // namespace qpcp
