#include <fmt/format.h>
#include <algorithm>
#include <memory>

#include "qpcp/compute/memory.hpp"
#include "qpcp/separation/pipeline.hpp"
#include "qpcp/solver/spellings.hpp"
#include "runner/methods/method.hpp"

namespace qpcp {
namespace {

void add_to_trace(Trace& trace, const PcpSummary& summary) {
  for (const auto& [name, member] : kSolverSteps) {
    trace.seconds[std::string(name)] += summary.timings.*member;
  }
  if (summary.termination == Termination::iteration_limit) {
    trace.warnings.push_back(fmt::format(
        "the solver stopped at its limit of {} rounds, with a residual of {:.2g} and a duality gap "
        "of {:.2g}",
        summary.iterations.size(), summary.iterations.back().primal_residual, summary.duality_gap));
  }
  // Of several solves, the longest is kept, with the largest gap.
  const double gap = std::max(summary.duality_gap, trace.solver ? trace.solver->duality_gap : 0);
  if (!trace.solver || summary.iterations.size() > trace.solver->iterations.size()) {
    trace.solver = summary;
  }
  trace.solver->duality_gap = gap;
}

Renderer start_pipeline(const PipelineSettings& settings, Job& job) {
  if (!settings.framing && !settings.per_channel && has_opposite_polarity(job.recording.mixture)) {
    job.trace.warnings.emplace_back(
        "the two channels have opposite polarity, so the voice was sought in their difference");
  }
  return [&job, pipeline = std::make_shared<Pipeline>(job.recording.mixture, settings)](
             const Refinement& refinement) {
    release_free_memory();
    PipelineReport report;
    SourcePair parts = pipeline->separate(refinement, job.progress, &report);
    job.trace.seconds["stft"] = report.analysis_seconds;
    job.trace.seconds["solve"] = report.solve_seconds;
    job.trace.seconds["render"] = report.other_seconds;
    for (const PcpSummary& summary : report.solves) {
      add_to_trace(job.trace, summary);
    }
    return parts;
  };
}

Cost pipeline_cost(const PipelineSettings& settings, const Refinement& refinement,
                   const ClipShape& shape) {
  const auto [memory, work, shared_work] =
      Pipeline::cost(settings, refinement, shape.rate, shape.mixture_channels, shape.frames);
  return {memory, work, shared_work};
}

Method pcp_method(Field field, bool per_channel, std::string description) {
  const auto settings = [=](const Setup& setup) {
    PipelineSettings chosen = setup.song ? song_settings(*setup.song)
                                         : PipelineSettings{field, setup.solver, setup.framing};
    chosen.field = field;
    chosen.per_channel = per_channel;
    return chosen;
  };
  return {.name = name_of(field) + (per_channel ? "-per-channel" : ""),
          .description = std::move(description),
          .role = per_channel ? Role::baseline : Role::pcp,
          .channels = per_channel || field == Field::quaternion ? 2U : 1U,
          .uses = Uses::solver,
          .cost =
              [=](const Setup& setup, const ClipShape& shape) {
                return pipeline_cost(settings(setup), setup.refinement, shape);
              },
          .separate = [=](const Setup& setup,
                          Job& job) { return start_pipeline(settings(setup), job); }};
}

SongOptions options_in(const Json& settings) {
  return {.method = named<Field>(settings["method"].get<std::string>()),
          .k = settings["k"],
          .refinement = parse_recipe(settings["refine"].get<std::string>()),
          .profile = named<Profile>(settings["profile"].get<std::string>()),
          .progress = {}};
}

/// Its settings are the command's options.
Method the_command() {
  const SongOptions usual;
  return {.name = "qpcp",
          .description = "What the command qpcp separate does, in the mixture's own channels.",
          .uses = Uses::nothing,
          .settings = {{"method", "The field of its PCP.", any_name_of(names_of<Field>()),
                        name_of(usual.method)},
                       {"k", "Larger leaves less in the voice.", any_number(1e-6, 1000), usual.k},
                       {"refine", "A recipe.", any_text(1), kDefaultRecipe},
                       {"profile", "The solver's accuracy.", any_name_of(names_of<Profile>()),
                        name_of(usual.profile)}},
          .cost =
              [](const Setup& setup, const ClipShape& shape) {
                const SongOptions options = options_in(setup.settings);
                return pipeline_cost(song_settings(options), options.refinement, shape);
              },
          .separate = [](const Setup& setup, Job& job) -> Renderer {
            const SongOptions options = options_in(setup.settings);
            return [render = start_pipeline(song_settings(options), job),
                    options](const Refinement&) { return render(options.refinement); };
          },
          .validate = options_in};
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
