#include "datasets/stems/lengths.hpp"

#include <fmt/format.h>

#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

bool has_stem_folders(const SongReader& reader, const Files& files) {
  return std::ranges::any_of(files,
                             [&](std::size_t f) { return reader.files()[f].in_stem_folder; });
}

void require_like_lengths(const SongReader& reader, const Files& files, const std::string& advice) {
  const auto seconds = [&](std::size_t file) {
    const int rate = reader.info(file).rate;
    return static_cast<double>(reader.planned_frames(file, rate)) / rate;
  };
  const auto [shortest, longest] = std::ranges::minmax(files, {}, seconds);
  if (seconds(longest) - seconds(shortest) > kLengthToleranceSeconds &&
      !has_stem_folders(reader, files)) {
    throw InputError(reader.path(shortest),
                     fmt::format("lasts {:.3f} s, but {} lasts {:.3f} s{}", seconds(shortest),
                                 reader.path(longest).string(), seconds(longest), advice));
  }
}

}  // namespace

void require_mono_or_stereo(const SongReader& reader) {
  for (const std::size_t file : first_files(reader.files().size())) {
    if (const std::size_t channels = reader.info(file).channels; channels > 2) {
      throw InputError(reader.path(file),
                       fmt::format("has {} channels, but must be mono or stereo", channels));
    }
  }
}

std::size_t common_length(const SongReader& reader, const Files& files, const std::string& advice,
                          const Remarks& remark) {
  require_like_lengths(reader, files, advice);
  const auto frames = [&](std::size_t file) { return reader.frames(file); };
  const auto [shortest, longest] = std::ranges::minmax(files, {}, frames);
  const bool pad = has_stem_folders(reader, files);
  if (const std::size_t difference = frames(longest) - frames(shortest); difference > 0) {
    remark(Remark::warning, fmt::format("the stems differ in length by {}, and were {}",
                                        counted(difference, "sample"),
                                        pad ? "padded to the longest" : "cut to the shortest"));
  }
  return frames(pad ? longest : shortest);
}

ClipShape clip_shape(const SongReader& reader, const Files& timed, const Files& recorded) {
  ClipShape shape{.rate = reader.rate()};
  require_mono_or_stereo(reader);
  for (std::size_t file = 0; file < reader.files().size(); ++file) {
    const AudioInfo& info = reader.info(file);
    shape.source_channels = std::max(shape.source_channels, info.channels);
    shape.largest_read =
        std::max(shape.largest_read, reader.planned_frames(file, info.rate) * info.channels);
  }
  std::ranges::for_each(timed, [&](std::size_t file) { reader.require_excerpt(file); });
  require_like_lengths(reader, timed, "");
  const auto frames = [&](std::size_t file) { return reader.planned_frames(file, shape.rate); };
  const auto [shortest, longest] = std::ranges::minmax(timed, {}, frames);
  shape.frames = frames(has_stem_folders(reader, timed) ? longest : shortest);
  shape.mixture_channels =
      recorded.empty() ? shape.source_channels : reader.info(recorded[0]).channels;
  return shape;
}

bool fit_to_clip(SongReader& estimates, LoadSettings settings, const ClipShape& clip) {
  settings.rate = estimates.has_one_rate() ? estimates.native_rate() : clip.rate;
  const double seconds = static_cast<double>(clip.frames) / clip.rate;
  const bool just_the_excerpt =
      settings.excerpt &&
      std::abs(estimates.info(0).seconds() - seconds) <
          std::min(settings.excerpt->start / 2, std::max(kLengthToleranceSeconds, seconds / 4));
  settings.excerpt = just_the_excerpt ? std::nullopt : settings.excerpt;
  estimates.reset(settings);
  for (std::size_t file = 0; file < estimates.files().size(); ++file) {
    if (2 * estimates.planned_frames(file, clip.rate) < clip.frames) {
      estimates.require_excerpt(file);  // That is the clearer complaint.
    }
  }
  return just_the_excerpt;
}

}  // namespace qpcp
