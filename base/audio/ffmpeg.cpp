#include "base/audio/ffmpeg.hpp"

#include <fmt/format.h>
#include <system_error>

#include "qpcp/io/error.hpp"
#include "qpcp/io/process.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp::internal {
namespace {

/// The first message, without the "[demuxer @ address] " that differs from run to run.
std::string first_message(const std::string& errors) {
  const std::string line = errors.substr(0, errors.find('\n'));
  const std::size_t end = line.find("] ");
  return line.starts_with('[') && end != std::string::npos ? line.substr(end + 2) : line;
}

}  // namespace

std::string run_ffmpeg_program(const std::string& program, const StreamAddress& address,
                               const std::vector<std::string>& options) {
  // The file: prefix and the whitelist keep a name, or a playlist, from being taken for a URL.
  std::string input = "file:" + address.file.string();
  if (address.link) {
    input =
        fmt::format("subfile,,start,{},end,{},,:{}", address.link->begin, address.link->end, input);
  }
  std::vector<std::string> command{
      program, "-v", "error", "-protocol_whitelist", address.link ? "file,subfile" : "file",
      "-i",    input};
  command.insert(command.end(), options.begin(), options.end());
  ProgramOutput output;
  try {
    output = run_program(command);
  } catch (const std::system_error& error) {
    throw InputError(address.file, fmt::format("cannot be read by libsndfile, and FFmpeg could not "
                                               "be run ({}); install the package ffmpeg",
                                               error.what()));
  }
  if (!output.succeeded) {
    throw InputError(address.file, "is damaged, or is not audio; FFmpeg says: " +
                                       printable(first_message(output.errors)));
  }
  // FFmpeg reports a cut Matroska file, yet exits with 0.
  if (output.errors.find("File ended prematurely") != std::string::npos) {
    throw InputError(address.file, std::string(kTruncated));
  }
  return std::move(output.out);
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
