#include "base/io/ffmpeg.hpp"

#include <fmt/format.h>
#include <system_error>

#include "qpcp/io/error.hpp"
#include "qpcp/io/process.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// The first message, without the "[demuxer @ address] " that differs from run to run.
std::string first_message(const std::string& errors) {
  const std::string line = errors.substr(0, errors.find('\n'));
  const std::size_t end = line.find("] ");
  return line.starts_with('[') && end != std::string::npos ? line.substr(end + 2) : line;
}

}  // namespace

std::string run_ffmpeg(const std::string& program, const FfmpegInput& input,
                       const std::vector<std::string>& options) {
  // The file: prefix and the whitelist keep a name, or a playlist, from being taken for a URL.
  std::string url = "file:" + input.file.string();
  if (input.end > 0) {
    url = fmt::format("subfile,,start,{},end,{},,:{}", input.begin, input.end, url);
  }
  std::vector<std::string> command{program, "-v", "error", "-protocol_whitelist",
                                   input.end > 0 ? "file,subfile" : "file"};
  command.insert(command.end(), input.options.begin(), input.options.end());
  command.insert(command.end(), {"-i", url});
  command.insert(command.end(), options.begin(), options.end());
  ProgramOutput output;
  try {
    output = run_program(command);
  } catch (const std::system_error& error) {
    throw InputError(input.file, fmt::format("cannot be read without FFmpeg, which could not be "
                                             "run ({}); install the package ffmpeg",
                                             error.what()));
  }
  if (!output.succeeded) {
    throw InputError(input.file, fmt::format("is damaged, or is not {}; FFmpeg says: {}",
                                             input.kind, printable(first_message(output.errors))));
  }
  // FFmpeg reports a cut Matroska file, yet exits with 0.
  if (output.errors.find("File ended prematurely") != std::string::npos) {
    throw InputError(input.file, "is truncated: it ends before the length that it declares");
  }
  return std::move(output.out);
}

}  // namespace qpcp
