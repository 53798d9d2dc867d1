#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "eval/report/report_data.hpp"
#include "runner/store/manifest.hpp"

namespace qpcp {

/// Two shards' scores for one clip conflict if they differ by more than this, in dB. Different
/// processors round differently, but by far less.
inline constexpr double kConflictDecibels = 0.005;

struct RunFolder {
  std::filesystem::path path;
  Manifest manifest;
};

struct StoredFile {
  std::filesystem::path folder;
  std::string name;  ///< Relative to it.
};

/// The union of some folders of one experiment.
struct Results {
  Manifest manifest{};
  ReportData report{};
  std::vector<StoredFile> files{};      ///< The records and previews that it is made of.
  std::vector<std::string> failures{};  ///< Work that failed, and results that conflict.
  std::vector<std::string> gaps{};      ///< Work that no folder has done.
  /// The cautions that come from the records, and not the config.
  std::vector<std::string> doubts{};
};

/// Reads the records that the manifests name. Throws InputError if the folders' settings differ,
/// or if their records come from different versions of the algorithm or of a method.
Results gather_results(const std::vector<RunFolder>& folders);

/// `gather_results` with the manifests on disk.
Results read_results(const std::vector<std::filesystem::path>& folders);

}  // namespace qpcp
