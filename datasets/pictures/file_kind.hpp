#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace qpcp {

inline constexpr std::string_view kPngMark = "\x89PNG";
inline constexpr std::string_view kJpegMark = "\xFF\xD8\xFF";

/// Up to `count` bytes from `offset` on; none if the file cannot be read.
std::string bytes_at(const std::filesystem::path& file, std::size_t offset, std::size_t count);

/// Whether the file is named as a picture, or holds a PNG or JPEG.
bool is_picture(const std::filesystem::path& file);

/// Whether it is named as a video and is not text, or holds Y4M, a GIF or an animated PNG.
bool is_video(const std::filesystem::path& file);

/// FFmpeg's reader for a picture, still or animated; none for a video in a container. Left to
/// choose, FFmpeg takes a picture's name with %d in it for a pattern of other names.
std::string picture_demuxer(const std::filesystem::path& file);

}  // namespace qpcp
