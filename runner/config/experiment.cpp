#include "runner/config/experiment.hpp"

#include <fmt/format.h>

#include "qpcp/datasets/layouts.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"
#include "runner/config/names.hpp"
#include "runner/config/solver_settings.hpp"
#include "runner/methods/paths.hpp"
#include "runner/schedule/saved_scores.hpp"

namespace qpcp {
namespace {

template <typename T>
std::optional<T> unless_null(const Json& value) {
  return value.is_null() ? std::nullopt : std::optional(value.get<T>());
}

Dataset read_dataset(const Json& section) {
  Dataset dataset{layout_named(section["layout"].get<std::string>()),
                  section.value("root", ""),
                  {},
                  {section["split"], section["include"], section["exclude"],
                   unless_null<std::size_t>(section["limit"])}};
  if (layout_info(dataset.layout).synthetic) {
    const Json& synthetic = section["synthetic"];
    dataset.demo = {synthetic["seed"], synthetic["songs"], synthetic["seconds"]};
    if (!section["excerpt"].is_null()) {
      throw InputError("the layout demo takes no dataset.excerpt; set dataset.synthetic.seconds");
    }
  } else if (section.contains("synthetic")) {
    throw InputError("dataset.synthetic applies only to the layout demo");
  }
  return dataset;
}

LoadSettings read_load_settings(const Json& config) {
  const Json& protocol = config["protocol"];
  LoadSettings load{unless_null<int>(config["stft"]["rate"]), protocol["resampling"],
                    protocol["mixing"], std::nullopt, protocol["bounds"]};
  if (const Json& excerpt = config["dataset"]["excerpt"]; !excerpt.is_null()) {
    load.excerpt = {excerpt["start"], excerpt["duration"]};
  }
  load.map = map_in(config["dataset"]["map"]);
  load.strict = config["dataset"]["strict"];
  load.voice_db = protocol["voice_db"];
  if (load.voice_db != 0 && load.mixing != Mixing::equal_energy) {
    throw InputError(
        "protocol.voice_db counts from equal energy; set protocol.mixing to equal_energy");
  }
  return load;
}

Framing read_framing(const Json& config) {
  const Framing framing{config["stft"]["window"], config["stft"]["hop"],
                        config["protocol"]["edges"]};
  if (const double half = static_cast<double>(framing.window) / 2; framing.hop > half) {
    throw InputError(fmt::format("stft.hop is {}, but must be from 1 to {}, half of stft.window",
                                 framing.hop, half));
  }
  return framing;
}

void require_channels(const Experiment& experiment) {
  const LayoutInfo& layout = layout_info(experiment.dataset.layout);
  for (const VariantPlan& variant : experiment.variants) {
    if (!layout.has_audio && variant.implementation->needs_audio()) {
      throw InputError(
          fmt::format("methods: {} needs audio, but the layout {} has none; use the layout of the "
                      "dataset itself",
                      variant.method, layout.name));
    }
    if (variant.implementation->channels > layout.mixture_channels) {
      throw InputError(
          fmt::format("methods: {} needs a stereo mixture, but that of the layout {} is mono: its "
                      "two channels are the two sources",
                      variant.method, layout.name));
    }
  }
}

}  // namespace

AnalysisOptions read_analysis(const Json& config, const std::vector<Variant>& variants) {
  AnalysisOptions options{
      config["protocol"]["average"], config["protocol"]["tested"], {}, config["protocol"]["unit"]};
  for (const Json& comparison : config["comparisons"]) {
    options.comparisons.push_back({printable(comparison["method"].get<std::string>()),
                                   printable(comparison["baseline"].get<std::string>())});
  }
  try {
    hypotheses_for(variants, options.comparisons);
  } catch (const std::invalid_argument& error) {
    throw InputError(std::string("comparisons: ") + error.what());
  }
  return options;
}

Experiment make_experiment(const Json& resolved) {
  const Json& protocol = resolved["protocol"];
  Setup shared{{},
               read_load_settings(resolved),
               read_framing(resolved),
               read_solver(resolved["solver"]),
               {}};
  shared.solver.order = protocol["order"];
  Experiment experiment{.config = resolved,
                        .dataset = read_dataset(resolved["dataset"]),
                        .load = shared.load,
                        .level = protocol["level"],
                        .scoring = protocol["criteria"],
                        .variants = plan_variants(resolved, shared),
                        .analysis = {},
                        .previewed_clips = resolved["report"]["clips"]};
  experiment.config["solver"].update(solver_json(shared.solver));
  for (Json& comparison : experiment.config["comparisons"]) {
    for (Json& side : comparison) {
      side = respelled(side, experiment.variants);
    }
  }
  experiment.analysis = read_analysis(experiment.config, experiment.rows());
  require_channels(experiment);
  require_museval_protocol(experiment);
  return experiment;
}

}  // namespace qpcp
