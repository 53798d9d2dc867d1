#include "qpcp/datasets/song_folder.hpp"
#include "qpcp/io/error.hpp"
#include "runner/methods/outside.hpp"

namespace qpcp {
namespace {

fs::path estimates_folder(const Setup& setup) {
  return setup.settings["estimates"].get<std::string>();
}

Stems estimates_of(const Setup& setup, const Clip& clip) {
  return estimated_stems(estimates_folder(setup), clip);
}

Renderer load_saved_estimates(const Setup& setup, Job& job) {
  return finished(read_estimates(estimates_of(setup, job.clip), setup, job.clip, *job.opened,
                                 job.trace.warnings));
}

std::vector<fs::path> require_estimates_folder(const Setup& setup) {
  if (!is_folder(estimates_folder(setup))) {
    throw InputError(estimates_folder(setup),
                     "no such folder; it should hold an outside system's estimates as "
                     "CLIP/vocals.wav and CLIP/accompaniment.wav");
  }
  return {};
}

}  // namespace

std::vector<Method> estimates_methods() {
  return {{.name = "estimates",
           .description = "Another system's estimates, read from a folder.",
           .role = Role::external,
           .version = 3,
           .uses = Uses::nothing,
           .settings = with_reading_settings(
               {{.name = "estimates",
                 .description = "The folder that holds CLIP/vocals.wav and CLIP/accompaniment.wav.",
                 .values = any_text(1),
                 .affects_scores = false}}),
           .cost = [](const Setup&, const ClipShape& shape) { return Cost{reading_memory(shape)}; },
           .separate = load_saved_estimates,
           .validate = validate_map,
           .locate =
               [](Json& settings, const fs::path& config_folder) {
                 settings["estimates"] =
                     located(settings["estimates"].get<std::string>(), config_folder, is_folder);
                 locate_map(settings["map"], config_folder);
               },
           .shared_files = require_estimates_folder,
           .clip_files = estimates_of,
           .check =
               [](const Setup& setup, const Clip& clip, const OpenClip& opened) {
                 std::vector<std::string> unheard;
                 read_estimates(estimates_of(setup, clip), setup, clip, opened, unheard);
               }}};
}

}  // namespace qpcp
