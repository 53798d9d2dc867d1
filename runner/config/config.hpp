#pragma once

#include <filesystem>
#include <optional>

#include "qpcp/datasets/layouts.hpp"
#include "qpcp/io/json.hpp"
#include "runner/config/protocol.hpp"

namespace qpcp {

inline constexpr std::size_t kMaxConfigBytes = 1 << 20;

/// Checks a config and fills in what it leaves out, but for the solver's settings, which stay with
/// the solver. The result is itself a valid config, with every list spelled as a list. No file is
/// looked at. Throws InputError.
Json resolve_config(const Json& config);

/// Likewise for the config of a stored run, which may be of an earlier format. Its methods and
/// recipes are not checked, since another build may have had them.
Json resolve_stored_config(const Json& config);

const LayoutInfo& layout_of(const Json& config);

/// Resolves a config that is about to run. `data` overrides dataset.root. A relative path is taken
/// from the working directory or, if it exists only there, from `folder`. Throws InputError.
Json locate_config(const Json& config, const std::filesystem::path& folder,
                   const std::optional<std::filesystem::path>& data);

/// `locate_config` on a file, from its own folder.
Json load_config(const std::filesystem::path& file,
                 const std::optional<std::filesystem::path>& data);

}  // namespace qpcp
