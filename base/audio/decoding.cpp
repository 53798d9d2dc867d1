#include "base/audio/decoding.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "qpcp/audio/reader.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"

namespace qpcp::internal {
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

void require_within_limits(const fs::path& file, const AudioInfo& info) {
  if (info.channels == 0) {
    throw InputError(file, "has no channels");
  }
  if (info.channels > kMaxChannels) {
    throw InputError(
        file, fmt::format("has {} channels, past the limit of {}", info.channels, kMaxChannels));
  }
  if (info.rate < kMinRate || info.rate > kMaxRate) {
    throw InputError(file, fmt::format("has a rate of {} Hz, outside the limits of {} to {} Hz",
                                       info.rate, kMinRate, kMaxRate));
  }
}

}  // namespace

std::unique_ptr<Decoder> open_stream(const StreamAddress& address) {
  std::string refusal;
  std::unique_ptr<Decoder> decoder =
      address.stream == 0 ? open_sndfile_stream(address, refusal) : nullptr;
  try {
    if (!decoder) {
      decoder = open_ffmpeg_stream(address);
    }
  } catch (const InputError& error) {
    if (refusal.empty()) {
      throw;
    }
    throw InputError(fmt::format("{}; libsndfile says: {}", error.what(), refusal));
  }
  require_within_limits(address.file, decoder->info());
  return decoder;
}

Signal decode_frames(Decoder& decoder, const fs::path& file, std::size_t first, std::size_t count) {
  constexpr std::size_t kBlockFrames = 8192;
  const AudioInfo info = decoder.info();
  const std::size_t channels = info.channels;
  decoder.select(first, count);

  Signal signal = silence(info.rate, channels, count);
  std::vector<double> block(kBlockFrames * channels);
  std::size_t done = 0;
  while (done < count) {
    const std::size_t frames =
        decoder.read(std::span(block).first(std::min(kBlockFrames, count - done) * channels));
    if (frames == 0) {
      break;
    }
    require_audio(file, std::span(block).first(frames * channels), first + done, channels);
    for (std::size_t channel = 0; channel < channels; ++channel) {
      double* out = &signal.channels[channel][done];
      for (std::size_t frame = 0; frame < frames; ++frame) {
        out[frame] = block[frame * channels + channel];
      }
    }
    done += frames;
  }
  if (done == 0 || count - done > decoder.length_slack()) {
    throw InputError(file, fmt::format("is truncated or damaged: it ends at sample {} of {}",
                                       first + done, info.frames));
  }
  set_length(signal, done);
  return signal;
}

}  // namespace qpcp::internal
