#include "datasets/pictures/picture_file.hpp"

#include <fmt/format.h>
#include <libexif/exif-data.h>
#include <algorithm>
#include <fstream>
#include <memory>
#include <set>

#include "datasets/matrices/array_file.hpp"
#include "datasets/pictures/video.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

constexpr std::string_view kPngMark = "\x89PNG";
constexpr std::string_view kJpegMark = "\xFF\xD8\xFF";

/// Up to `count` bytes from `offset` on; none if the file cannot be read.
std::string bytes_at(const fs::path& file, std::size_t offset, std::size_t count) {
  std::string bytes(count, '\0');
  std::ifstream input;
  if (std::error_code unknown; fs::is_regular_file(file, unknown)) {
    input.open(file, std::ios::binary);
  }
  input.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), std::ssize(bytes));
  bytes.resize(static_cast<std::size_t>(input.gcount()));
  return bytes;
}

/// FFmpeg would read the first page of several, and say nothing. A page is a count of 12-byte
/// fields, those fields, and the place of the next page.
bool is_tiff_of_several_pages(const fs::path& file, std::string_view start) {
  using namespace std::string_view_literals;
  const bool low_first = start.starts_with("II*\0"sv);
  const auto number_at = [&](std::size_t offset, std::size_t count) {
    std::string bytes = bytes_at(file, offset, count);
    if (low_first) {
      std::ranges::reverse(bytes);
    }
    std::size_t number = 0;
    for (const char byte : bytes) {
      number = 256 * number + static_cast<unsigned char>(byte);
    }
    return number;
  };
  if (!low_first && !start.starts_with("MM\0*"sv)) {
    return false;
  }
  const std::size_t page = number_at(4, 4);
  return number_at(page + 2 + 12 * number_at(page, 2), 4) != 0;
}

int orientation_in(const std::string& exif) {
  const std::unique_ptr<ExifData, void (*)(ExifData*)> data(
      exif_data_new_from_data(reinterpret_cast<const unsigned char*>(exif.data()),
                              static_cast<unsigned>(exif.size())),
      exif_data_unref);
  const ExifEntry* entry =
      data ? exif_content_get_entry(data->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION) : nullptr;
  return entry != nullptr && entry->format == EXIF_FORMAT_SHORT && entry->size >= 2
             ? exif_get_short(entry->data, exif_data_get_byte_order(data.get()))
             : 1;
}

Picture read_by_ffmpeg(const fs::path& file, Reading reading) {
  const Video video(file);
  if (video.frames() != 1) {
    throw InputError(file, fmt::format("has {}, where one picture was expected",
                                       counted(video.frames(), "frame")));
  }
  return reading == Reading::format ? Picture{video.format()} : std::move(video.read({}, 1).at(0));
}

}  // namespace

bool is_picture(const fs::path& file) {
  static const std::set<std::string> extensions{".bmp", ".gif", ".jp2",  ".jpeg", ".jpg",
                                                ".pbm", ".pgm", ".png",  ".pnm",  ".ppm",
                                                ".tga", ".tif", ".tiff", ".webp"};
  const std::string start = bytes_at(file, 0, kPngMark.size());
  return extensions.contains(lowercase(file.extension().string())) || start == kPngMark ||
         start.starts_with(kJpegMark);
}

bool is_video(const fs::path& file) {
  static const std::set<std::string> extensions{
      ".3gp", ".avi",  ".dv",  ".flv", ".m2ts", ".m4v", ".mjpeg", ".mjpg", ".mkv", ".mov",
      ".mp4", ".mpeg", ".mpg", ".mts", ".mxf",  ".ogv", ".ts",    ".webm", ".wmv"};
  const std::string start = bytes_at(file, 0, 1 << 16);
  const bool binary = start.find('\0') != std::string::npos;  // A .ts may be a time series in text.
  return (binary && extensions.contains(lowercase(file.extension().string()))) ||
         start.starts_with("GIF89a") || start.starts_with("YUV4MPEG2") ||
         (start.starts_with(kPngMark) && start.find("acTL") < start.find("IDAT"));
}

Picture read_picture(const fs::path& file, Reading reading) {
  const std::string start = first_bytes(file);
  if (is_tiff_of_several_pages(file, start)) {
    throw InputError(file, "is a TIFF of several pages; save them in a folder, a file for each");
  }
  const bool png = start.starts_with(kPngMark);
  if (is_video(file) || (!png && !start.starts_with(kJpegMark))) {
    return read_by_ffmpeg(file, reading);
  }
  StoredPicture stored = png ? read_png(file, reading) : read_jpeg(file, reading);
  return upright(std::move(stored.picture), orientation_in(stored.exif));
}

}  // namespace qpcp
