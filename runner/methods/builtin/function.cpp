#include <fmt/format.h>

#include "qpcp/audio/encoder.hpp"
#include "qpcp/datasets/song_folder.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"
#include "runner/config/names.hpp"
#include "runner/methods/outside.hpp"

namespace qpcp {
namespace {

bool takes_parameter(const Json& settings, const std::string& name) {
  return std::count(settings["takes"].begin(), settings["takes"].end(), name) > 0;
}

/// Its own settings, and the run's that it asks for, as `qpcp.stft` and `qpcp.pcp` take them.
Json keyword_arguments(const Setup& setup) {
  Json solver = setup.solver_section;
  solver.emplace("profile", Profile::exact);
  if (!setup.solver.gap) {
    solver["order"] = setup.solver.order;
  }
  solver["diagnose"] = false;  // As for the run's own solves.
  const Framing& framing = setup.framing;
  const Json of_the_run{
      {"k", setup.solver.k},
      {"solver", solver},
      {"stft", {{"window", framing.window}, {"hop", framing.hop}, {"edges", framing.edges}}}};
  Json arguments = setup.settings[kOwnSettings];
  for (const std::string section : setup.settings["asks"]) {
    arguments.emplace(section, of_the_run[section]);
  }
  return arguments;
}

/// Any stems but the voice and its accompaniment are paired with the references as files are.
std::vector<SourceGroup> as_saved_stems(const std::map<std::string, Signal>& stems,
                                        const Setup& setup, Job& job) {
  make_folder(job.scratch);
  for (const auto& [name, stem] : stems) {
    if (name.empty() || name[0] == '.' || name.find('/') != std::string::npos ||
        printable(name) != name) {
      throw InputError(fmt::format("the function gave a stem the name '{}', which no file can have",
                                   printable(name)));
    }
    write_atomically(job.scratch / (name + ".wav"), encode_wav(stem));
  }
  return read_estimates(estimated_stems(job.scratch), setup, job.clip, *job.opened,
                        job.trace.warnings);
}

Renderer call_users_function(const Setup& setup, Job& job) {
  const Signal& mixture = job.recording.mixture;
  if (mixture.channels.empty()) {
    throw InputError(job.opened->problem);
  }
  auto [stems, seconds] = setup.function(mixture, keyword_arguments(setup));
  job.trace.seconds["solve"] = seconds;
  const bool only_the_pair =
      stems.contains("vocals") && stems.size() == 1 + stems.count("accompaniment");
  const bool as_it_is = setup.settings["align"] == false && setup.settings["map"].empty();
  if (!only_the_pair || !as_it_is || !job.opened->problem.empty()) {
    return finished(as_saved_stems(stems, setup, job));
  }
  const Signal& voice = stems["vocals"];
  const auto rest = [&] { return mix(mixture, with_channels(voice, mixture.channels.size()), -1); };
  return finished({voice, stems.size() == 2 ? stems["accompaniment"] : rest()});
}

std::vector<fs::path> require_function(const Setup& setup) {
  if (!setup.function) {
    throw InputError(
        fmt::format("the method {} is a Python function, and runs only if qpcp.run is given the "
                    "function itself",
                    printable(setup.settings["name"].get<std::string>())));
  }
  return {};
}

}  // namespace

std::vector<Method> function_methods() {
  const auto list_of = [](const Json& items) { return Json{{"type", "array"}, {"items", items}}; };
  return {{.name = "function",
           .description = "Your own Python function, called by qpcp.run on each clip.",
           .role = Role::external,
           .uses = Uses::nothing,
           .settings = with_program_settings(
               {{"function", "The function; run.json keeps its name.", any_text(1)},
                {"asks", "From its signature: which of the run's stft, solver and k it gets.",
                 list_of(any_name_of({"k", "solver", "stft"})), Json::array()},
                {"takes", "From its signature: which keys of its grid and settings it gets.",
                 list_of(any_text()), Json::array(), false}}),
           .cost = program_cost,
           .separate = call_users_function,
           .validate = validate_map,
           .takes = takes_parameter,
           .locate = [](Json& settings,
                        const fs::path& folder) { locate_map(settings["map"], folder); },
           .shared_files = require_function}};
}

}  // namespace qpcp
