#include "runner/store/own_folder.hpp"

#include <algorithm>

#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "runner/store/manifest.hpp"
#include "runner/store/outputs.hpp"

namespace qpcp {
namespace {

bool is_there(const fs::path& path) {
  std::error_code absent;
  return fs::exists(fs::symlink_status(path, absent));
}

/// Whether a run has worked here: each clip's folder keeps the file that was locked.
bool has_records(const fs::path& folder) {
  return std::ranges::any_of(list_folder(folder / "records"),
                             [](const fs::path& clip) { return is_there(clip / ".lock"); });
}

/// Also true of one that was cut short or damaged further on, which has nothing worth keeping.
bool is_own_manifest(const fs::path& file) {
  const std::string text = read_file(file);
  const Json document = Json::parse(text, nullptr, /*allow_exceptions=*/false);
  if (document.contains("format") && document.contains("provenance") &&
      document.contains("clips")) {
    require_known_format(document, file);
    return true;
  }
  const auto opens_as = [&](std::string_view opening) {
    return opening.starts_with(text.substr(0, opening.size()));
  };
  return document.is_discarded() && has_records(file.parent_path()) &&
         (opens_as("{\n \"calls\": [\n  {\n   \"date\"") ||
          opens_as("{\n \"clips\": [\n  {\n   \"inputs\""));  // Before format 4.
}

}  // namespace

void require_own_folder(const fs::path& folder) {
  const std::string advice = "; move it away, or choose another --out";
  if (is_there(folder) && !is_folder(folder)) {
    throw InputError(folder, "is a file, but --out must be a folder");
  }
  if (const fs::path manifest = folder / kManifestName; is_there(manifest)) {
    if (!is_own_manifest(manifest)) {
      throw InputError(
          manifest,
          "was not written by qpcp, or is damaged past telling, and would be replaced" + advice);
    }
  } else if (!has_records(folder)) {
    for (const std::string_view name : kOutputNames) {
      // A run that starts just now writes its run.json before any of these.
      if (is_there(folder / name) && !is_there(manifest)) {
        throw InputError(folder / name,
                         "is not part of a run of qpcp, and would be replaced" + advice);
      }
    }
  }
}

}  // namespace qpcp
