#include <fmt/format.h>
#include <algorithm>

#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "runner/methods/method.hpp"
#include "runner/methods/paths.hpp"

namespace qpcp {
namespace {

fs::path scores_folder(const Setup& setup) {
  return setup.settings["scores"].get<std::string>();
}

/// Either the clip or the folder may lack the split.
fs::path scores_file_of(const Setup& setup, const Clip& clip) {
  const fs::path folder = scores_folder(setup);
  const std::string name = clip.relative_path.filename().concat(".json");
  const auto is_absent = [](const fs::path& file) {
    std::error_code absent;
    return !fs::is_regular_file(file, absent);
  };
  fs::path own = child_ignoring_case(child_ignoring_case(folder, clip.split()), name);
  if (!is_absent(own)) {
    return own;
  }
  std::vector<fs::path> files = clip.split().empty() ? list_folder(folder) : std::vector{folder};
  std::ranges::transform(files, files.begin(),
                         [&](const fs::path& place) { return child_ignoring_case(place, name); });
  std::erase_if(files, is_absent);
  if (files.size() != 1) {
    throw InputError(own, files.empty() ? "no such file"
                                        : fmt::format("could be either {} or {}", files[0].string(),
                                                      files[1].string()));
  }
  return files[0];
}

std::vector<fs::path> require_scores_folder(const Setup& setup) {
  if (!is_folder(scores_folder(setup))) {
    throw InputError(scores_folder(setup), "no such folder; it should hold museval's CLIP.json");
  }
  return {};
}

}  // namespace

std::vector<Method> scores_methods() {
  return {
      {.name = "scores",
       .description = "Another system's scores, read from museval's files.",
       .role = Role::external,
       .version = 2,
       .channels = 0,
       .uses = Uses::nothing,
       .settings = {{.name = "scores",
                     .description = "The folder that holds CLIP.json.",
                     .values = any_text(1),
                     .affects_scores = false}},
       .cost = [](const Setup&, const ClipShape&) { return Cost{.memory = 1 << 24, .work = 1}; },
       .separate = {},
       .locate =
           [](Json& settings, const fs::path& config_folder) {
             settings["scores"] =
                 located(settings["scores"].get<std::string>(), config_folder, is_folder);
           },
       .shared_files = require_scores_folder,
       .scores_file = scores_file_of}};
}

}  // namespace qpcp
