#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "qpcp/audio/signal.hpp"
#include "qpcp/report/report_data.hpp"

// Previews lie beside the records as STEM-PART.png and STEM-PART.ogg, so they share their keys.

namespace qpcp {

/// `mixture` may be null.
void write_previews(const std::filesystem::path& folder, const std::string& stem,
                    const SourcePair& sources, const Signal* mixture = nullptr);

bool has_previews(const std::filesystem::path& folder, const std::string& stem);

/// The preview files that exist for this stem, relative to `folder`.
std::vector<std::string> preview_files(const std::filesystem::path& folder,
                                       const std::string& stem);

PreviewRow read_previews(const std::filesystem::path& folder, const std::string& stem,
                         std::string label);

}  // namespace qpcp
