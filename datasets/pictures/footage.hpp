#pragma once

#include <filesystem>
#include <optional>

#include "datasets/pictures/video.hpp"

namespace qpcp {

struct FootageOptions {
  std::optional<FrameSlice> frames;
  std::size_t shrink = 1;  ///< See `shrunk`.
};

/// A picture, a folder of pictures or a video, and the way back for its parts. What cannot be used
/// throws an InputError that names the file.
class Footage {
 public:
  static bool is_at(const std::filesystem::path& path);

  /// Learns the size that the files declare, without decoding them.
  Footage(std::filesystem::path path, const FootageOptions& options);

  /// After shrinking. A folder's has colour, or alpha, if any of its pictures has.
  [[nodiscard]] const PictureFormat& format() const { return format_; }
  [[nodiscard]] std::size_t frame_count() const { return frame_count_; }
  [[nodiscard]] bool is_still() const { return frame_count_ == 1; }

  /// What was inferred, or left out.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

  /// Fills `frames`. A video may prove to have fewer than it declares.
  void decode();
  [[nodiscard]] const std::vector<Picture>& frames() const { return frames_; }

  /// Whether any pixel is wholly transparent.
  [[nodiscard]] bool has_gaps() const { return has_gaps_; }

  /// Where a part goes: `base` as .png or .mkv, or for a folder, as one with a PNG for each frame.
  [[nodiscard]] std::filesystem::path output(const std::filesystem::path& base) const;

  /// Writes a part to its `output`, and returns the files. Throws OutputError.
  std::vector<std::filesystem::path> write(const std::filesystem::path& base,
                                           const std::vector<Picture>& part) const;

 private:
  void take_slice_of(std::size_t frames);
  void read_formats();

  std::filesystem::path path_;
  FrameSlice slice_;
  std::size_t shrink_;
  std::optional<Video> video_;
  std::vector<std::filesystem::path> files_;  ///< The pictures, unless it is a video.
  PictureFormat format_;
  std::size_t frame_count_ = 0;
  std::vector<Picture> frames_;
  bool has_gaps_ = false;
  std::vector<std::string> notes_;
};

}  // namespace qpcp
