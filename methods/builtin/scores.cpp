#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/methods/method.hpp"
#include "qpcp/methods/paths.hpp"

namespace qpcp {
namespace {

fs::path scores_folder(const Setup& setup) {
  return setup.settings["scores"].get<std::string>();
}

/// Either the clip or the folder may lack the split.
fs::path scores_file_of(const Setup& setup, const Clip& clip) {
  const fs::path folder = scores_folder(setup);
  const fs::path name = clip.relative_path.filename().concat(".json");
  for (const std::string& split : clip.split().empty()
                                      ? std::vector<std::string>{"", "test", "train"}
                                      : std::vector<std::string>{clip.split(), ""}) {
    if (std::error_code absent; fs::is_regular_file(folder / split / name, absent)) {
      return folder / split / name;
    }
  }
  throw InputError(folder / clip.split() / name, "no such file");
}

std::vector<fs::path> require_scores_folder(const Setup& setup) {
  if (!is_folder(scores_folder(setup))) {
    throw InputError(scores_folder(setup), "no such folder; it should hold museval's CLIP.json");
  }
  return {};
}

}  // namespace

std::vector<Method> scores_methods() {
  return {{.name = "scores",
           .description = "Another system's scores, read from museval's files.",
           .role = Role::external,
           .uses = Uses::nothing,
           .settings = {{.name = "scores",
                         .description = "The folder that holds CLIP.json.",
                         .values = any_text(1),
                         .affects_scores = false}},
           .cost = [](const Setup&, const ClipShape&) { return Cost{.work = 1}; },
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
