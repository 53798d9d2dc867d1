#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "base/audio/ffmpeg.hpp"
#include "base/audio/stream_length.hpp"
#include "qpcp/io/error.hpp"

namespace qpcp {
namespace {

class FfmpegDecoder final : public Decoder {
 public:
  explicit FfmpegDecoder(internal::StreamAddress address) : address_(std::move(address)) {
    const Json probe = internal::ffprobe_streams(address_,
                                                 "stream=sample_rate,channels,duration:stream_"
                                                 "disposition=default:format=format_name,duration");
    const Json& found = choose_among(probe.at("streams"));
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

  [[nodiscard]] std::vector<std::string> notes() const override { return notes_; }

 private:
  const Json& choose_among(const Json& streams) {
    if (address_.by_default && streams.size() > 1) {
      const auto marked = std::find_if(streams.begin(), streams.end(), [](const Json& stream) {
        return stream.value("/disposition/default"_json_pointer, 0) == 1;
      });
      address_.stream = marked == streams.end() ? 0 : static_cast<int>(marked - streams.begin());
      const bool stems = streams.size() > 2 && address_.file.stem().extension() != ".stem";
      notes_.push_back(
          fmt::format("{}: has {} audio streams, of which only stream {}, {}, was read{}",
                      address_.file.string(), streams.size(), address_.stream,
                      marked == streams.end() ? "the first" : "its default track",
                      stems ? ". If they are stems, call the file SONG.stem.mp4" : ""));
    }
    if (std::cmp_greater_equal(address_.stream, streams.size())) {
      throw InputError(address_.file,
                       fmt::format("has no audio stream {}; it has {}, counted from 0",
                                   address_.stream, streams.size()));
    }
    return streams.at(address_.stream);
  }

  internal::StreamAddress address_;
  std::vector<std::string> notes_;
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
