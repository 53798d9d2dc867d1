#include "runner/schedule/tuning.hpp"

#include <fmt/format.h>

#include "qpcp/datasets/layouts.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"
#include "runner/store/messages.hpp"

namespace qpcp {
namespace {

void require_other_songs(const std::vector<Clip>& tuning, const std::vector<Clip>& test,
                         const LayoutInfo& layout) {
  std::map<std::string, std::string> tuned_on;
  for (const Clip& clip : tuning) {
    tuned_on.emplace(layout.song_of(clip.name), clip.name);
  }
  std::vector<std::string> shared;
  for (const Clip& clip : test) {
    if (const auto song = tuned_on.extract(layout.song_of(clip.name))) {
      shared.push_back(
          fmt::format("{} (tuning on {}, testing on {})", song.key(), song.mapped(), clip.name));
    }
  }
  if (!shared.empty()) {
    throw InputError(fmt::format(
        "tuning.clips splits {}, which would make the test too easy: {}. Put all the clips of a "
        "song on one side",
        shared.size() == 1 ? "a song" : "songs", first_few(shared)));
  }
}

/// Leaves a row with only what its config fixes.
void forget_point(VariantPlan& row) {
  static_cast<Variant&>(row) = row.before_tuning();
}

}  // namespace

std::vector<Clip> take_tuning_clips(std::vector<Clip>& clips, const Experiment& experiment,
                                    const TuningOptions& tuning, std::vector<std::string>& notes) {
  const std::string example = clips.front().name;
  const auto is_for_tuning = [&](const Clip& clip) { return matches_any(tuning.clips, clip.name); };
  std::vector<Clip> taken;
  std::ranges::copy_if(clips, std::back_inserter(taken), is_for_tuning);
  std::erase_if(clips, is_for_tuning);
  if (taken.empty() || clips.empty()) {
    throw InputError(fmt::format(
        "tuning.clips matches {} of the clips that `dataset` selects, but some must be for tuning "
        "and some for testing. It matches whole names, such as '{}', with * for any text",
        taken.empty() ? "none" : "all", example));
  }
  require_other_songs(taken, clips, layout_info(experiment.dataset.layout));
  std::vector<std::string> idle = tuning.clips;
  std::erase_if(idle, [&](const std::string& pattern) {
    return std::ranges::any_of(taken,
                               [&](const Clip& clip) { return matches_any({pattern}, clip.name); });
  });
  if (!idle.empty()) {
    notes.push_back("these of tuning.clips match no clip: " + first_few(idle));
  }
  return taken;
}

Experiment only_the_grids(Experiment experiment) {
  std::erase_if(experiment.variants, [](const Variant& variant) { return !variant.tuned; });
  experiment.previewed_clips.clear();
  return experiment;
}

Tuning tune(const Batch& grids, const TuningOptions& options) {
  const Experiment& experiment = grids.experiment();
  Tuning tuning{options, {}, {}, {}};
  ScoreSheet sheet{{}, rows_of(experiment.variants), {}};
  Messages failures;
  for (const ClipPlan& plan : grids.clips()) {
    for (std::size_t variant = 0; variant < plan.tasks.size(); ++variant) {
      const Task& task = plan.tasks[variant];
      if (const auto record = task.problem.empty()
                                  ? read_record(grids.options().folder, task.record)
                                  : std::nullopt) {
        sheet.rows.push_back(record->as_row(sheet.clips.size(), variant));
      } else {
        failures.add(plan.clip.name, task.variant->label(),
                     task.problem.empty() ? "missing" : task.problem);
      }
    }
    tuning.clips[plan.clip.name] = plan.inputs;
    sheet.clips.push_back(plan.clip.name);
    sheet.songs.push_back(layout_info(experiment.dataset.layout).song_of(plan.clip.name));
  }
  tuning.points = choose_points(sheet, options, experiment.analysis);
  tuning.failures = failures.condensed(sheet.variants.size(), sheet.clips.size());
  return tuning;
}

Experiment at_the_chosen_points(Experiment experiment, const Tuning& tuning) {
  std::vector<VariantPlan> rows = one_for_each_row(experiment.variants);
  for (VariantPlan& row : rows) {
    const auto winner = std::ranges::find_if(tuning.points, [&](const TriedPoint& point) {
      return point.chosen && point.variant.before_tuning() == row.before_tuning();
    });
    const auto chosen = std::ranges::find_if(experiment.variants, [&](const Variant& variant) {
      return winner != tuning.points.end() && variant == winner->variant;
    });
    if (chosen != experiment.variants.end()) {
      row = *chosen;
    } else if (row.tuned && row.problem.empty()) {
      forget_point(row);
      row.problem = fmt::format(
          "could not be tuned: there is no tuning clip on which its points all have the {} of {}",
          tuning.options.metric.name, tuning.options.source);
    }
  }
  experiment.variants = std::move(rows);
  return experiment;
}

Experiment at_points_yet_to_be_chosen(Experiment experiment) {
  experiment.variants = one_for_each_row(experiment.variants);
  for (VariantPlan& row : experiment.variants) {
    if (row.tuned) {
      forget_point(row);
      row.key["awaits"] = "tuning";
    }
  }
  return experiment;
}

}  // namespace qpcp
