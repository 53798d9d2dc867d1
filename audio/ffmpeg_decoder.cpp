#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <cstring>

#include "qpcp/audio/internal/ffmpeg.hpp"
#include "qpcp/audio/internal/stream_length.hpp"
#include "qpcp/io/error.hpp"

namespace qpcp {
namespace {

class FfmpegDecoder final : public Decoder {
 public:
  explicit FfmpegDecoder(internal::StreamAddress address) : address_(std::move(address)) {
    const Json probe = internal::ffprobe(
        address_, "stream=sample_rate,channels,duration:format=format_name,duration");
    if (probe.at("streams").empty()) {
      throw InputError(address_.file, fmt::format("has no audio stream {}", address_.stream));
    }
    const Json& found = probe.at("streams").at(0);
    const Json& format = probe.at("format");
    info_.rate = std::stoi(found.value("sample_rate", "0"));
    info_.channels = found.value("channels", 0U);
    // MP4 indexes its streams. Other formats state a rough length, or leave it to be guessed.
    if (format.value("format_name", "").find("mp4") != std::string::npos &&
        found.contains("duration")) {
      info_.frames = static_cast<std::size_t>(
          std::llround(std::stod(found["duration"].get<std::string>()) * info_.rate));
    } else if (info_.channels > 0) {
      info_.frames =
          internal::stream_length(address_, info_.rate, std::stod(format.value("duration", "inf")));
    }
    if (info_.frames == 0) {
      select(0, 1);  // Only decoding gives the reason, if there is one.
    }
  }

  [[nodiscard]] AudioInfo info() const override { return info_; }

  /// Containers count an encoder's lead-in, which decoding drops.
  [[nodiscard]] std::size_t length_slack() const override {
    return static_cast<std::size_t>(info_.rate) / 4;
  }

  void select(std::size_t first, std::size_t count) override {
    // Timestamps are too coarse to seek to a sample, so decoding starts at the beginning.
    bytes_ = internal::run_ffmpeg_program(
        "ffmpeg", address_,
        {"-xerror", "-map", fmt::format("0:a:{}", address_.stream), "-af",
         fmt::format("atrim=start_sample={}:end_sample={}", first, first + count), "-f", "f32le",
         "-"});
  }

  std::size_t read(std::span<double> interleaved) override {
    const std::size_t frames =
        std::min(interleaved.size(), (bytes_.size() - position_) / sizeof(float)) / info_.channels;
    for (double& sample : interleaved.first(frames * info_.channels)) {
      float value = 0;
      std::memcpy(&value, &bytes_[position_], sizeof(value));
      position_ += sizeof(value);
      sample = value;
    }
    return frames;
  }

 private:
  internal::StreamAddress address_;
  AudioInfo info_;
  std::string bytes_;
  std::size_t position_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> internal::open_ffmpeg_stream(const StreamAddress& address) {
  return std::make_unique<FfmpegDecoder>(address);
}

std::unique_ptr<Decoder> open_with_ffmpeg(const std::filesystem::path& file, int stream,
                                          double /*max_seconds*/) {
  return internal::open_ffmpeg_stream(internal::first_link({file, stream}, ogg_links(file)));
}

}  // namespace qpcp
