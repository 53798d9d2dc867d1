#include "datasets/pictures/picture_file.hpp"

#include <fmt/format.h>

#include "datasets/matrices/array_file.hpp"
#include "datasets/pictures/exif.hpp"
#include "datasets/pictures/file_kind.hpp"
#include "datasets/pictures/video.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

StoredPicture read_by_ffmpeg(const fs::path& file, Reading reading) {
  std::string exif = read_exif(file);
  const Video video(file);
  if (video.frames() != 1) {
    throw InputError(file, fmt::format("has {}, where one picture was expected",
                                       counted(video.frames(), "frame")));
  }
  return {reading == Reading::format ? Picture{video.format()} : std::move(video.read({}, 1).at(0)),
          std::move(exif)};
}

StoredPicture read_as_stored(const fs::path& file, Reading reading) {
  const std::string start = first_bytes(file);
  if (is_video(file)) {
    return read_by_ffmpeg(file, reading);
  }
  if (start.starts_with(kPngMark)) {
    return read_png(file, reading);
  }
  return start.starts_with(kJpegMark) ? read_jpeg(file, reading) : read_by_ffmpeg(file, reading);
}

}  // namespace

Picture read_picture(const fs::path& file, Reading reading) {
  StoredPicture stored = read_as_stored(file, reading);
  return upright(std::move(stored.picture), orientation_in(stored.exif));
}

}  // namespace qpcp
