#pragma once

#include <filesystem>

namespace qpcp {

/// Refuses a cut Ogg file, whose last whole page does not close its stream, with an InputError.
void require_whole_ogg(const std::filesystem::path& file);

}  // namespace qpcp
