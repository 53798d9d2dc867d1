#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "qpcp/io/json.hpp"

namespace qpcp {

inline constexpr std::size_t kMaxConfigBytes = 1 << 20;

/// Checks a config and fills in all that it leaves out. The result is itself a valid config, with
/// every list spelled as a list. Throws InputError.
Json resolve_config(const Json& config);

/// Reads and resolves a config file. `data` overrides dataset.root. A relative folder is taken from
/// the working directory or, if it exists only there, from the file's own.
Json load_config(const std::filesystem::path& file,
                 const std::optional<std::filesystem::path>& data);

/// "authors", or "authors with order = low_rank_first".
std::string describe_protocol(const Json& resolved);

/// Whether signals and solver are set up as in the code behind the published tables.
bool has_authors_settings(const Json& resolved);

}  // namespace qpcp
