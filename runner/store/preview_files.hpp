#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "eval/report/report_data.hpp"
#include "qpcp/audio/signal.hpp"

// Previews lie beside the records as RECORD-PART.png and RECORD-PART.ogg, so they share their keys.

namespace qpcp {

/// `mixture` may be null.
void write_previews(const std::filesystem::path& folder, const std::string& record,
                    const SourcePair& sources, const Signal* mixture = nullptr);

bool has_previews(const std::filesystem::path& folder, const std::string& record);

/// The preview files that exist for this record, relative to `folder`.
std::vector<std::string> preview_files(const std::filesystem::path& folder,
                                       const std::string& record);

PreviewRow read_previews(const std::filesystem::path& folder, const std::string& record,
                         std::string label);

}  // namespace qpcp
