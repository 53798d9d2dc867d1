#pragma once

#include <filesystem>

#include "datasets/pictures/picture.hpp"

// Every failure to read a file is an InputError that names it.

namespace qpcp {

enum class Reading { format, pixels };

/// Whether the file is named as a picture, or holds a PNG or JPEG.
bool is_picture(const std::filesystem::path& file);

/// Whether it is named as a video and is not text, or holds Y4M, a GIF or an animated PNG.
bool is_video(const std::filesystem::path& file);

/// Reads PNG and JPEG, turned upright, and any other picture by FFmpeg.
Picture read_picture(const std::filesystem::path& file, Reading reading);

/// A picture as it is stored, and the file's EXIF block if it has one.
struct StoredPicture {
  Picture picture;
  std::string exif{};
};

StoredPicture read_png(const std::filesystem::path& file, Reading reading);
StoredPicture read_jpeg(const std::filesystem::path& file, Reading reading);

/// Throws OutputError.
void write_png(const std::filesystem::path& file, const Picture& picture);

}  // namespace qpcp
