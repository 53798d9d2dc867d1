#pragma once

#include <filesystem>

namespace qpcp::internal {

/// Whether a WAV, AIFF or FLAC file goes on with a second one, as `cat` leaves them. Decoders stop
/// at the end of the first without a word.
bool is_joined(const std::filesystem::path& file, bool flac);

}  // namespace qpcp::internal
