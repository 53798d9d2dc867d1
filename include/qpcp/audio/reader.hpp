#pragma once

#include <filesystem>
#include <optional>

#include "qpcp/audio/decoder.hpp"
#include "qpcp/audio/signal.hpp"

namespace qpcp {

/// Limits on what one read returns; the file itself may be longer.
inline constexpr double kMaxSeconds = 20 * 60;
inline constexpr std::size_t kMaxChannels = 8;
inline constexpr std::size_t kMaxSamples = 500'000'000;
inline constexpr int kMinRate = 1000;
inline constexpr int kMaxRate = 384'000;

struct AudioSource {
  std::filesystem::path file;
  int stream = 0;  ///< Among the audio streams of a container such as MP4.
  /// Unless this is set, stream 0 stands for the one that the container marks as its default.
  bool chosen = false;
};

struct FrameRange {
  std::size_t first = 0;
  std::size_t count = 0;
};

/// Reads whatever libsndfile does, and other formats through FFmpeg. Channels come in WAV's order:
/// left, right, centre, LFE, back, side. Each failure is an InputError that names the file and the
/// cause.
class AudioReader {
 public:
  /// Reads the header, and refuses a file that is empty, truncated or past the limits.
  explicit AudioReader(const AudioSource& source);

  [[nodiscard]] const AudioInfo& info() const { return info_; }

  /// What reading does to the audio unasked, for the user to be told. Each note names the file.
  [[nodiscard]] std::vector<std::string> notes() const { return decoder_->notes(); }

  /// The frames that `read(range)` would return. Refuses a range past the end or the limits.
  [[nodiscard]] std::size_t frames_in(std::optional<FrameRange> range) const;

  /// Reads a range, or everything. Refuses samples that are not finite.
  Signal read(std::optional<FrameRange> range = std::nullopt) &&;

 private:
  std::filesystem::path file_;
  std::unique_ptr<Decoder> decoder_;
  AudioInfo info_;
};

inline Signal read_audio(const std::filesystem::path& file) {
  return AudioReader({file}).read();
}

/// The title of each audio stream in a container; empty where it has none. Runs FFmpeg, and throws
/// InputError.
std::vector<std::string> stream_titles(const std::filesystem::path& file);

/// Whether the name ends, in any letter case, like an audio file's.
bool has_audio_extension(const std::filesystem::path& file);

}  // namespace qpcp
