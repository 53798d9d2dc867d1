#pragma once

#include <filesystem>

namespace qpcp {

/// Whether the last whole page of an Ogg file closes its stream, which in a cut file it does not.
bool ogg_stream_is_closed(const std::filesystem::path& file);

}  // namespace qpcp
