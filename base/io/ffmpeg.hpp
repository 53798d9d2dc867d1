#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace qpcp {

/// A file for FFmpeg to read.
struct FfmpegInput {
  std::filesystem::path file;
  std::string kind;  ///< What it should be, for errors: "audio", "a video".
  /// Reads only the bytes from `begin` up to `end`, unless that is 0.
  std::int64_t begin = 0;
  std::int64_t end = 0;
  std::vector<std::string> options{};  ///< Those that go before the input.
};

/// Runs ffmpeg or ffprobe on the input, and returns what it prints. Throws InputError.
std::string run_ffmpeg(const std::string& program, const FfmpegInput& input,
                       const std::vector<std::string>& options);

}  // namespace qpcp
