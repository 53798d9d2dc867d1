#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace qpcp {

struct AudioInfo {
  int rate = 0;
  std::size_t channels = 0;
  std::size_t frames = 0;

  [[nodiscard]] double seconds() const { return static_cast<double>(frames) / rate; }
};

/// One open audio stream. Every failure is an InputError that names the file.
class Decoder {
 public:
  virtual ~Decoder() = default;

  /// What the header says.
  [[nodiscard]] virtual AudioInfo info() const = 0;

  /// How many frames the stream may fall short of `info()` without being truncated.
  [[nodiscard]] virtual std::size_t length_slack() const = 0;

  /// Prepares to read at most `count` frames from `first` on. Called once.
  virtual void select(std::size_t first, std::size_t count) = 0;

  /// Fills `interleaved` with whole frames and returns how many; 0 at the end.
  virtual std::size_t read(std::span<double> interleaved) = 0;

  /// See `AudioReader::notes`.
  [[nodiscard]] virtual std::vector<std::string> notes() const { return {}; }
};

inline constexpr std::string_view kTruncated = "is truncated: it ends before its audio does";

/// For MP3. libsndfile guesses the length of one that has no header, and stops reading there.
std::unique_ptr<Decoder> open_with_mpg123(const std::filesystem::path& file);

/// Hands MP3 on to mpg123. Returns null if libsndfile cannot open the file or tell its length; if
/// it knew the container, `refusal` is its reason, which may be damage or a codec that it lacks.
std::unique_ptr<Decoder> open_with_sndfile(const std::filesystem::path& file, std::string& refusal);

/// Decodes one audio stream by running FFmpeg, which need not be installed until then. The whole
/// length is found whatever `max_seconds` is.
std::unique_ptr<Decoder> open_with_ffmpeg(const std::filesystem::path& file, int stream,
                                          double max_seconds);

}  // namespace qpcp
