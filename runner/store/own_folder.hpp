#pragma once

#include <filesystem>

namespace qpcp {

/// Throws InputError if writing a run's files to `folder` would replace any that another program,
/// or a later version of this one, wrote.
void require_own_folder(const std::filesystem::path& folder);

}  // namespace qpcp
