#pragma once

#include <algorithm>
#include <filesystem>
#include <limits>

#include "datasets/pictures/picture.hpp"

namespace qpcp {

/// Every `step`th frame from `first` up to, but not including, `end`. They count from 0.
struct FrameSlice {
  std::size_t first = 0;
  std::size_t end = std::numeric_limits<int>::max();
  std::size_t step = 1;

  /// How many it takes of so many.
  [[nodiscard]] std::size_t count_of(std::size_t frames) const {
    const std::size_t last = std::min(end, frames);
    return last > first ? (last - first + step - 1) / step : 0;
  }
};

/// A file's first video stream, which FFmpeg reads and turns as the container says. Failures are
/// InputErrors.
class Video {
 public:
  /// Learns the format and the length, without decoding.
  explicit Video(std::filesystem::path file);

  [[nodiscard]] const PictureFormat& format() const { return format_; }
  /// As the container has it. A few may prove undecodable, such as those before the first key
  /// frame.
  [[nodiscard]] std::size_t frames() const { return frames_; }
  [[nodiscard]] double frames_per_second() const { return frames_per_second_; }

  /// The frames, `shrunk` by that factor before they are held. Refuses a change of size.
  [[nodiscard]] std::vector<Picture> read(const FrameSlice& slice, std::size_t shrink) const;

 private:
  void require_one_size(std::size_t end) const;

  std::filesystem::path file_;
  PictureFormat format_;
  std::size_t frames_ = 0;
  double frames_per_second_ = 25;
  /// Keeps FFmpeg from repeating frames. Its name depends on the version.
  std::string sync_option_;
};

/// Writes lossless FFV1 in Matroska. Throws OutputError.
void write_video(const std::filesystem::path& file, const std::vector<Picture>& frames,
                 double frames_per_second);

}  // namespace qpcp
