#include "runner/config/experiment.hpp"

#include <fmt/format.h>
#include <set>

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
                   unless_null<std::size_t>(section["limit"])},
                  section["join"]};
  if (dataset.join && layout_info(dataset.layout).mixture_channels != 1) {
    throw InputError("dataset.join applies only to the layouts mir1k and ikala");
  }
  if (dataset.join && !section["excerpt"].is_null()) {
    throw InputError("dataset.join makes whole songs, so it takes no dataset.excerpt");
  }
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
  if (load.voice_db != 0 && load.mixing == Mixing::as_recorded) {
    throw InputError(
        "protocol.voice_db counts from equal levels; set protocol.mixing to equal_energy or "
        "active_level");
  }
  return load;
}

Framing read_framing(const Json& config) {
  const Framing framing{config["stft"]["window"], config["stft"]["hop"],
                        config["protocol"]["edges"]};
  require_overlap(framing);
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

void require_something_to_tune(const Experiment& experiment, const TuningOptions& tuning) {
  if (std::ranges::none_of(experiment.variants, &Variant::tuned)) {
    throw InputError("tuning has nothing to choose from; give a method a grid");
  }
  std::map<std::string, Role> roles;
  for (const VariantPlan& variant : experiment.variants) {
    if (roles.emplace(variant.before_tuning().label(), variant.role).first->second !=
        variant.role) {
      throw InputError(fmt::format(
          "tuning would choose between oracles and methods among the points of {}; give the "
          "oracles an entry and a label of their own",
          variant.method));
    }
    if (variant.tuned && !variant.implementation->named_by_user() &&
        std::ranges::count(kSourceNames, tuning.source) == 0) {
      throw InputError(
          fmt::format("tuning.source is '{}', but {} has only vocals and accompaniment",
                      tuning.source, variant.method));
    }
  }
}

}  // namespace

std::vector<VariantPlan> one_for_each_row(const std::vector<VariantPlan>& variants) {
  std::vector<VariantPlan> rows;
  std::set<std::string> seen;
  std::ranges::copy_if(variants, std::back_inserter(rows), [&](const Variant& variant) {
    return !variant.tuned || seen.insert(variant.before_tuning().label()).second;
  });
  return rows;
}

TuningOptions read_tuning(const Json& config) {
  const Json& section = config.at("tuning");
  std::vector<std::string> clips = section["clips"];
  std::ranges::transform(clips, clips.begin(), printable);
  return {clips,
          *std::ranges::find(kAllMetrics, section["metric"].get<std::string>(), &Metric::name),
          printable(section["source"].get<std::string>())};
}

std::vector<TableRequest> read_tables(const Json& config, const std::vector<Variant>& variants) {
  try {
    return read_table_requests(config["tables"], variants);
  } catch (const std::invalid_argument& error) {
    throw InputError(std::string("tables: ") + error.what());
  }
}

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
  shared.solver_section = resolved["solver"];
  Experiment experiment{.config = resolved,
                        .dataset = read_dataset(resolved["dataset"]),
                        .load = shared.load,
                        .level = protocol["level"],
                        .scoring = protocol["criteria"],
                        .variants = plan_variants(resolved, shared),
                        .analysis = {},
                        .previewed_clips = resolved["report"]["clips"]};
  // Spelled out, the section would override what another profile gives a method.
  if (std::ranges::none_of(experiment.variants, [](const VariantPlan& variant) {
        return variant.setup.settings.contains("solver");
      })) {
    experiment.config["solver"].update(solver_json(shared.solver));
  }
  for (Json& comparison : experiment.config["comparisons"]) {
    for (Json& side : comparison) {
      side = respelled(side, experiment.variants);
    }
  }
  const std::vector<Variant> rows = rows_of(one_for_each_row(experiment.variants));
  experiment.analysis = read_analysis(experiment.config, rows);
  read_tables(resolved, rows);
  if (resolved.contains("tuning")) {
    require_something_to_tune(experiment, experiment.tuning.emplace(read_tuning(resolved)));
  }
  require_channels(experiment);
  require_museval_protocol(experiment);
  return experiment;
}

}  // namespace qpcp
