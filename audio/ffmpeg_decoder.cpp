#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <cstring>
#include <system_error>

#include "qpcp/audio/decoder.hpp"
#include "qpcp/audio/ogg.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/json.hpp"
#include "qpcp/io/process.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// The first message, without the "[demuxer @ address] " that differs from run to run.
std::string first_message(const std::string& errors) {
  const std::string line = errors.substr(0, errors.find('\n'));
  const std::size_t end = line.find("] ");
  return line.starts_with('[') && end != std::string::npos ? line.substr(end + 2) : line;
}

class FfmpegDecoder final : public Decoder {
 public:
  FfmpegDecoder(std::filesystem::path path, int stream, double max_seconds)
      : path_(std::move(path)), stream_(stream) {
    const Json probe = Json::parse(run(
        "ffprobe", {"-select_streams", fmt::format("a:{}", stream_), "-of", "json", "-show_entries",
                    "stream=sample_rate,channels,duration:format=format_name"}));
    if (probe.at("streams").empty()) {
      throw InputError(path_, fmt::format("has no audio stream {}", stream_));
    }
    const Json& found = probe.at("streams").at(0);
    info_.rate = std::stoi(found.value("sample_rate", "0"));
    info_.channels = found.value("channels", 0U);
    const std::string format = probe.at("format").value("format_name", "");
    if (format == "ogg") {
      require_whole_ogg(path_);
    }
    // MP4 indexes its streams. For other formats FFmpeg may only guess the length from the bit
    // rate.
    if (format.find("mp4") != std::string::npos && found.contains("duration")) {
      info_.frames = static_cast<std::size_t>(
          std::llround(std::stod(found["duration"].get<std::string>()) * info_.rate));
    } else if (info_.channels > 0) {
      decode(0, static_cast<std::size_t>((max_seconds + 1) * info_.rate));
      info_.frames = bytes_.size() / sizeof(float) / info_.channels;
    }
  }

  [[nodiscard]] AudioInfo info() const override { return info_; }

  /// Containers count an encoder's lead-in, which decoding drops.
  [[nodiscard]] std::size_t length_slack() const override {
    return static_cast<std::size_t>(info_.rate) / 4;
  }

  void select(std::size_t first, std::size_t count) override {
    if (bytes_.empty()) {
      decode(first, count);
    } else {
      position_ = first * info_.channels * sizeof(float);
    }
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
  void decode(std::size_t first, std::size_t count) {
    bytes_ =
        run("ffmpeg", {"-xerror", "-map", fmt::format("0:a:{}", stream_), "-af",
                       fmt::format("atrim=start_sample={}:end_sample={}", first, first + count),
                       "-f", "f32le", "-"});
  }

  /// The file: prefix and the whitelist keep a name, or a playlist, from being taken for a URL.
  [[nodiscard]] std::string run(const std::string& program,
                                const std::vector<std::string>& options) const {
    const std::string input = "file:" + path_.string();
    std::vector<std::string> command{program, "-v", "error", "-protocol_whitelist",
                                     "file",  "-i", input};
    command.insert(command.end(), options.begin(), options.end());
    ProgramOutput output;
    try {
      output = run_program(command);
    } catch (const std::system_error& error) {
      throw InputError(path_, fmt::format("cannot be read by libsndfile, and FFmpeg "
                                          "could not be run ({}); install the package ffmpeg",
                                          error.what()));
    }
    if (!output.succeeded) {
      throw InputError(path_, "is damaged, or is not audio; FFmpeg says: " +
                                  printable(first_message(output.errors)));
    }
    // FFmpeg reports a cut Matroska file, yet exits with 0.
    if (output.errors.find("File ended prematurely") != std::string::npos) {
      throw InputError(path_, std::string(kTruncated));
    }
    return std::move(output.out);
  }

  std::filesystem::path path_;
  int stream_;
  AudioInfo info_;
  std::string bytes_;
  std::size_t position_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> open_with_ffmpeg(const std::filesystem::path& file, int stream,
                                          double max_seconds) {
  return std::make_unique<FfmpegDecoder>(file, stream, max_seconds);
}

}  // namespace qpcp
