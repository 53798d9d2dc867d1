#pragma once

#include <string>
#include <vector>

#include "base/audio/decoding.hpp"
#include "qpcp/io/json.hpp"

namespace qpcp::internal {

/// `run_ffmpeg` on the address's file or link.
std::string run_ffmpeg_program(const std::string& program, const StreamAddress& address,
                               const std::vector<std::string>& options);

/// What ffprobe's -show_entries finds in the stream, within its -read_intervals: all, by default.
Json ffprobe(const StreamAddress& address, const std::string& entries,
             const std::string& intervals = "%");

/// Likewise from the headers of all the audio streams, in their order.
Json ffprobe_streams(const StreamAddress& address, const std::string& entries);

}  // namespace qpcp::internal
