#include "runner/schedule/saved_scores.hpp"

#include <fmt/format.h>

#include "qpcp/eval/framewise.hpp"
#include "qpcp/eval/museval_json.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/stems/song_folder.hpp"

namespace qpcp {

void require_museval_protocol(const Experiment& experiment) {
  const LoadSettings& load = experiment.load;
  const bool as_museval = experiment.scoring == Scoring::v4 &&
                          experiment.level == Level::untouched &&
                          load.mixing == Mixing::as_recorded && !load.rate && !load.excerpt;
  for (const VariantPlan& variant : experiment.variants) {
    if (variant.implementation->scores_file && !as_museval) {
      throw InputError(fmt::format(
          "methods: {} has museval's scores, which do not compare with this run's. Use the "
          "protocol museval with its own criteria, mixing and level, and no stft.rate or "
          "dataset.excerpt",
          variant.method));
    }
  }
}

ClipShape shape_of_scores(const Clip& clip, const Dataset& dataset) {
  return {.rate = 1, .frames = read_museval_json(scores_of(clip, dataset)).front().frames.size()};
}

Record read_saved_scores(const ClipPlan& plan, const Task& task) {
  const VariantPlan& variant = *task.variant;
  const fs::path file = variant.implementation->scores_file(variant.setup, plan.clip);
  const std::vector<FramedTarget> targets = read_museval_json(file);
  require_unchanged(variant, plan.clip, task.inputs);
  const double seconds = static_cast<double>(plan.shape.frames) / plan.shape.rate;
  Record record{.identity = plan.identity(task), .seconds = seconds, .criteria = "v4"};
  std::vector<std::string> names;
  for (const auto& [target, frames] : targets) {
    const std::string name = source_name(target);
    if (std::ranges::count(names, name) > 0) {
      throw InputError(file, fmt::format("has two targets that stand for {}", name));
    }
    names.push_back(name);
    // Decoders differ in their padding, and so by one frame.
    if (std::abs(static_cast<double>(frames.size()) - std::floor(seconds)) > 1) {
      throw InputError(file, fmt::format("scores {} s of {}, but the clip has {:.0f} s; figures on "
                                         "excerpts and on whole tracks do not compare",
                                         frames.size(), name, std::floor(seconds)));
    }
    record.scores[name] = median_scores(frames);
    record.origins.try_emplace(name);
  }
  for (const std::string& name : averaged_stems(names, /*disjoint=*/false)) {
    record.origins[name].in_mean = true;
  }
  return record;
}

}  // namespace qpcp
