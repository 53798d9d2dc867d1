#include "datasets/pictures/file_kind.hpp"

#include <fstream>
#include <set>

#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {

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
         start.starts_with("GIF8") || start.starts_with("YUV4MPEG2") ||
         (start.starts_with(kPngMark) && start.find("acTL") < start.find("IDAT"));
}

std::string picture_demuxer(const fs::path& file) {
  if (!is_video(file)) {
    return "image2pipe";
  }
  const std::string start = bytes_at(file, 0, kPngMark.size());
  return start == kPngMark ? "apng" : (start == "GIF8" ? "gif" : "");
}

}  // namespace qpcp
