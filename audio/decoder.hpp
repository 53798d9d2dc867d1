#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>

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

  /// How many frames the stream may fall short of `info()` without being truncated, where the
  /// format only estimates its length.
  [[nodiscard]] virtual std::size_t length_slack() const = 0;

  /// Prepares to read at most `count` frames from `first` on. Called once.
  virtual void select(std::size_t first, std::size_t count) = 0;

  /// Fills `interleaved` with whole frames and returns how many; 0 at the end.
  virtual std::size_t read(std::span<double> interleaved) = 0;
};

/// Returns null if libsndfile does not know the format.
std::unique_ptr<Decoder> open_with_sndfile(const std::filesystem::path& file);

/// Decodes one audio stream by running FFmpeg, which need not be installed until then.
std::unique_ptr<Decoder> open_with_ffmpeg(const std::filesystem::path& file, int stream);

}  // namespace qpcp
