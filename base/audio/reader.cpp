#include "qpcp/audio/reader.hpp"

#include <fmt/format.h>
#include <set>

#include "base/audio/decoding.hpp"
#include "base/audio/ffmpeg.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {

AudioReader::AudioReader(const AudioSource& source) : file_(source.file) {
  require_regular_file(file_);
  if (fs::file_size(file_) == 0) {
    throw InputError(file_, "is empty (0 bytes)");
  }
  const std::vector<OggLink> links = ogg_links(file_);
  const internal::StreamAddress address = internal::first_link(
      {.file = file_, .stream = source.stream, .by_default = source.stream == 0 && !source.chosen},
      links);
  decoder_ =
      links.size() > 1 ? internal::open_chain(address, links) : internal::open_stream(address);
  info_ = decoder_->info();
  if (info_.frames == 0) {
    throw InputError(file_, "is empty: it holds no samples");
  }
}

std::size_t AudioReader::frames_in(std::optional<FrameRange> range) const {
  const auto [first, count] = range.value_or(FrameRange{0, info_.frames});
  const auto seconds = [&](std::size_t frames) { return static_cast<double>(frames) / info_.rate; };
  if (first + count > info_.frames) {
    throw InputError(file_,
                     fmt::format("lasts {:.3f} s, shorter than the excerpt, which ends at {:.3f} s",
                                 info_.seconds(), seconds(first + count)));
  }
  if (seconds(count) > kMaxSeconds || count * info_.channels > kMaxSamples) {
    throw InputError(
        file_, fmt::format("{:.0f} s of audio ({} samples) is past the limit of {:.0f} "
                           "minutes and {} samples; take an excerpt with --start and --duration, "
                           "or in a run with dataset.excerpt",
                           seconds(count), count * info_.channels, kMaxSeconds / 60, kMaxSamples));
  }
  return count;
}

Signal AudioReader::read(std::optional<FrameRange> range) && {
  return internal::decode_frames(*decoder_, file_, range ? range->first : 0, frames_in(range));
}

std::vector<std::string> stream_titles(const fs::path& file) {
  require_regular_file(file);
  std::vector<std::string> titles;
  for (const Json& stream :
       internal::ffprobe_streams({file}, "stream_tags").value("streams", Json())) {
    // MP4 has no titles, so writers put them in the handler's name.
    const Json tags = stream.value("tags", Json::object());
    const std::string title = tags.value("title", tags.value("handler_name", ""));
    titles.push_back(title == "SoundHandler" ? "" : title);
  }
  return titles;
}

bool has_audio_extension(const fs::path& file) {
  static const std::set<std::string> extensions{
      // libsndfile
      ".aif", ".aifc", ".aiff", ".au", ".avr", ".bwf", ".caf", ".flac", ".htk", ".iff", ".ircam",
      ".mp1", ".mp2", ".mp3", ".mpc", ".nist", ".oga", ".ogg", ".opus", ".paf", ".pvf", ".rf64",
      ".sd2", ".sds", ".sf", ".snd", ".sph", ".svx", ".voc", ".w64", ".wav", ".wave", ".wavex",
      ".wve", ".xi",
      // FFmpeg
      ".aac", ".m4a", ".mka", ".mp4", ".webm", ".wma", ".wv"};
  return extensions.contains(lowercase(file.extension().string()));
}

}  // namespace qpcp
