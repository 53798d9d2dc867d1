#pragma once

#include <filesystem>

#include "datasets/pictures/picture.hpp"

// Every failure to read a file is an InputError that names it.

namespace qpcp {

enum class Reading { format, pixels };

/// Turned upright. FFmpeg reads all but PNG and JPEG.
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
