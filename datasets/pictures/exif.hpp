#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace qpcp {

/// What an EXIF block starts with. The rest is laid out as a TIFF file is.
inline constexpr std::string_view kExifMark{"Exif\0\0", 6};

/// The block of a TIFF or WebP file; empty for others. Throws InputError for a TIFF of several
/// pages, of which FFmpeg would read the first and say nothing.
std::string read_exif(const std::filesystem::path& file);

/// From 1, which is upright and the default, to 8.
int orientation_in(const std::string& exif);

}  // namespace qpcp
