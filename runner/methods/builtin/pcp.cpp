#include <fmt/format.h>
#include <memory>

#include "datasets/voice_labels.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/separation/pipeline.hpp"
#include "qpcp/solver/spellings.hpp"
#include "runner/methods/trace.hpp"

namespace qpcp {
namespace {

Renderer start_pipeline(const PipelineSettings& settings, const LoadSettings& load, Job& job) {
  return [&job, load, solver = settings.solver,
          pipeline =
              std::make_shared<Pipeline>(job.recording.mixture, settings)](const Recipe& recipe) {
    release_free_memory();
    PipelineReport report;
    SourcePair parts = pipeline->separate(recipe, job.progress, &report,
                                          read_labels(job.clip, recipe.sees(), load));
    add_to_trace(job.trace, report, solver);
    return parts;
  };
}

LabelUse label_use(const Recipe& recipe) {
  return {recipe.sees(), recipe.tracks_pitch()};
}

Cost pipeline_cost(const PipelineSettings& settings, const Recipe& recipe, const ClipShape& shape) {
  const auto [memory, work, shared_work] =
      Pipeline::cost(settings, recipe, shape.rate, shape.mixture_channels, shape.frames);
  return {memory, work, shared_work};
}

Method pcp_method(Field field, bool per_channel, std::string description) {
  const auto settings = [=](const Setup& setup) {
    PipelineSettings chosen =
        setup.song.value_or(PipelineSettings{field, setup.solver, setup.framing});
    chosen.field = field;
    chosen.per_channel = per_channel;
    return chosen;
  };
  return {.name = name_of(field) + (per_channel ? "-per-channel" : ""),
          .description = std::move(description),
          .role = per_channel ? Role::baseline : Role::pcp,
          .channels = field == Field::quaternion ? 2U : 1U,
          .uses = Uses::solver,
          .cost =
              [=](const Setup& setup, const ClipShape& shape) {
                return pipeline_cost(settings(setup), setup.recipe, shape);
              },
          .separate = [=](const Setup& setup,
                          Job& job) { return start_pipeline(settings(setup), setup.load, job); },
          .labels = [](const Setup& setup) { return label_use(setup.recipe); }};
}

PipelineSettings pipeline_in(const Json& settings) {
  return song_settings({.method = named<Field>(settings["method"].get<std::string>()),
                        .k = settings["k"],
                        .profile = named<Profile>(settings["profile"].get<std::string>()),
                        .progress = {}});
}

Recipe recipe_in(const Json& settings) {
  return Recipe::parse(settings["refine"].get<std::string>());
}

/// Its settings are the command's options.
Method the_command() {
  const SongOptions usual;
  return {.name = "qpcp",
          .description = "What the command qpcp separate does, in the mixture's own channels.",
          .uses = Uses::nothing,
          .settings = {{"method", "The field of its PCP.", any_name_of(names_of<Field>()),
                        name_of(usual.method)},
                       {"k", "Larger leaves less in the voice.", any_number(kLeastK, kGreatestK),
                        usual.k},
                       {"refine", "A recipe.", any_text(1), kDefaultRecipe},
                       {"profile", "The solver's accuracy.", any_name_of(names_of<Profile>()),
                        name_of(usual.profile)}},
          .cost =
              [](const Setup& setup, const ClipShape& shape) {
                return pipeline_cost(pipeline_in(setup.settings), recipe_in(setup.settings), shape);
              },
          .separate = [](const Setup& setup, Job& job) -> Renderer {
            return [render = start_pipeline(pipeline_in(setup.settings), setup.load, job),
                    recipe = recipe_in(setup.settings)](const Recipe&) { return render(recipe); };
          },
          .labels = [](const Setup& setup) { return label_use(recipe_in(setup.settings)); },
          .validate = recipe_in};
}

}  // namespace

std::vector<Method> pcp_methods() {
  const auto on_each_channel = [](Field field) {
    return pcp_method(
        field, true,
        fmt::format("The method {} on each channel alone: stereo without quaternions.",
                    name_of(field)));
  };
  return {
      pcp_method(Field::real, false,
                 "PCP on the magnitudes of the channel mean's spectrogram, with the mixture's "
                 "phase put back. Mono."),
      pcp_method(Field::complex, false, "PCP on the channel mean's spectrogram. Mono."),
      pcp_method(Field::quaternion, false, "PCP on L + Rj, from the two channels' spectrograms."),
      on_each_channel(Field::real),
      on_each_channel(Field::complex),
      the_command()};
}

}  // namespace qpcp
