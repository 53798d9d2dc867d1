#include "datasets/pictures/footage.hpp"

#include <fmt/format.h>
#include <cmath>

#include "datasets/pictures/file_kind.hpp"
#include "datasets/pictures/frame_folder.hpp"
#include "datasets/pictures/picture_file.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// What all frames must share.
std::string size_and_depth(const PictureFormat& format) {
  return fmt::format("{} pixels wide and {} high, with {} bits", format.width, format.height,
                     format.bits);
}

std::string name_of_frame(const fs::path& file) {
  return printable(file.filename().string());
}

}  // namespace

bool Footage::is_at(const fs::path& path) {
  return is_folder(path) || is_video(path) || is_picture(path);
}

Footage::Footage(fs::path path, const FootageOptions& options)
    : path_(std::move(path)),
      slice_(options.frames.value_or(FrameSlice{})),
      shrink_(options.shrink) {
  if (is_video(path_)) {
    format_ = video_.emplace(path_).format();
    take_slice_of(video_->frames());
  } else {
    const std::vector<fs::path> all =
        is_folder(path_) ? list_frames(path_, notes_) : std::vector{path_};
    take_slice_of(all.size());
    for (std::size_t frame = 0; frame < frame_count_; ++frame) {
      files_.push_back(all[slice_.first + frame * slice_.step]);
    }
    read_formats();
  }
  if (shrink_ > std::min(format_.height, format_.width)) {
    throw InputError(path_, fmt::format("is {}, so --shrink {} leaves nothing",
                                        size_and_depth(format_), shrink_));
  }
  format_ = shrunk({format_}, shrink_).format;
}

void Footage::take_slice_of(std::size_t frames) {
  frame_count_ = slice_.count_of(frames);
  if (frame_count_ == 0 || (frame_count_ == 1 && (frames > 1 || is_folder(path_)))) {
    throw InputError(
        path_, fmt::format("has {}{}, but a background needs at least 2", counted(frames, "frame"),
                           frame_count_ < frames
                               ? fmt::format(", of which --frames takes {}", frame_count_)
                               : ""));
  }
}

void Footage::read_formats() {
  std::vector<PictureFormat> formats(files_.size());
  parallel_for(files_.size(), [&](std::size_t frame) {
    formats[frame] = read_picture(files_[frame], Reading::format).format;
  });
  format_ = formats.front();
  for (std::size_t frame = 0; frame < files_.size(); ++frame) {
    const PictureFormat& own = formats[frame];
    if (size_and_depth(own) != size_and_depth(format_)) {
      throw InputError(files_[frame],
                       fmt::format("is {}, but the first frame, {}, is {}", size_and_depth(own),
                                   name_of_frame(files_.front()), size_and_depth(format_)));
    }
    format_.colours = std::max(format_.colours, own.colours);
    format_.alpha |= own.alpha;
  }
  // Each core holds one at its full size: as bytes, as floats, and turned.
  const double at_once = std::min<double>(available_cores(), static_cast<double>(files_.size()));
  const std::size_t pixel_bytes = format_.pixel_bytes() + 2 * sizeof(float) * format_.colours;
  if (const std::string lack =
          lack_of_memory(at_once * static_cast<double>(format_.pixels() * pixel_bytes));
      !lack.empty()) {
    throw InputError(files_.front(),
                     fmt::format("is {}; decoding alone {}", size_and_depth(format_), lack));
  }
  if (!is_still()) {
    notes_.push_back(fmt::format("the frames run from {} to {}", name_of_frame(files_.front()),
                                 name_of_frame(files_.back())));
  }
}

void Footage::decode() {
  if (video_) {
    frames_ = video_->read(slice_, shrink_);
    frame_count_ = frames_.size();
  } else {
    frames_.resize(files_.size());
    parallel_for(files_.size(), [&](std::size_t frame) {
      Picture picture = shrunk(read_picture(files_[frame], Reading::pixels), shrink_);
      frames_[frame] = format_.colours == 3 ? in_colour(std::move(picture)) : std::move(picture);
      if (frames_[frame].samples.size() != format_.pixels() * format_.colours) {
        throw InputError(files_[frame], "changed while it was read");
      }
    });
  }
  if (std::ranges::any_of(frames_, [](const Picture& frame) { return frame.format.alpha; })) {
    std::size_t transparent = 0;
    for (const Picture& frame : frames_) {
      transparent += std::ranges::count_if(frame.samples, [](float x) { return std::isnan(x); });
    }
    has_gaps_ = transparent > 0;
    notes_.emplace_back("left out the alpha channel");
    if (has_gaps_) {
      notes_.back() += fmt::format(", and took {} as gaps, which the low-rank part fills",
                                   counted(transparent / format_.colours, "transparent pixel"));
    }
  }
}

fs::path Footage::output(const fs::path& base) const {
  return base.string() + (is_still() ? ".png" : (video_ ? ".mkv" : ""));
}

std::vector<fs::path> Footage::write(const fs::path& base, const std::vector<Picture>& part) const {
  std::vector<fs::path> files{output(base)};
  if (is_still()) {
    write_png(files[0], part[0]);
  } else if (video_) {
    write_video(files[0], part, video_->frames_per_second() / static_cast<double>(slice_.step));
  } else {
    make_folder(base);
    files.resize(part.size());
    parallel_for(part.size(), [&](std::size_t frame) {
      files[frame] = base / (files_[frame].stem().string() + ".png");
      write_png(files[frame], part[frame]);
    });
  }
  return files;
}

}  // namespace qpcp
