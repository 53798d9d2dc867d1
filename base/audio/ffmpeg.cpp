#include "base/audio/ffmpeg.hpp"

#include <fmt/format.h>

#include "base/io/ffmpeg.hpp"

namespace qpcp::internal {

std::string run_ffmpeg_program(const std::string& program, const StreamAddress& address,
                               const std::vector<std::string>& options) {
  const OggLink link = address.link.value_or(OggLink{});
  return run_ffmpeg(program, {address.file, "audio", link.begin, link.end}, options);
}

Json ffprobe(const StreamAddress& address, const std::string& entries,
             const std::string& intervals) {
  return parse_json(run_ffmpeg_program(
      "ffprobe", address,
      {"-select_streams", fmt::format("a:{}", address.stream), "-of", "json=compact=1",
       "-show_entries", entries, "-read_intervals", intervals}));
}

Json ffprobe_streams(const StreamAddress& address, const std::string& entries) {
  return parse_json(run_ffmpeg_program(
      "ffprobe", address,
      {"-select_streams", "a", "-of", "json=compact=1", "-show_entries", entries}));
}

}  // namespace qpcp::internal
