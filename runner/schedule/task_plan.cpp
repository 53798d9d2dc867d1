#include "runner/schedule/task_plan.hpp"

#include <fmt/format.h>
#include <set>

#include "qpcp/datasets/layouts.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "runner/schedule/saved_scores.hpp"
#include "runner/store/preview_files.hpp"

namespace qpcp {
namespace {

/// The clip's signals, their scorer, and a file on its way in.
double resident_memory(const ClipShape& shape) {
  constexpr double kSignals = 6;
  return ReferenceSet::memory(2 * shape.source_channels, shape.frames) +
         sizeof(double) * (kSignals * static_cast<double>(shape.frames * shape.source_channels) +
                           static_cast<double>(shape.largest_read));
}

void plan_task(Task& task, const ClipPlan& plan) {
  const VariantPlan& variant = *task.variant;
  const Method& method = *variant.implementation;
  ClipShape shape = plan.shape;
  if (method.clip_files) {
    shape.stems = std::min(shape.stems, method.clip_files(variant.setup, plan.clip).all().size());
  }
  if (shape.mixture_channels < method.channels) {
    throw InputError(
        fmt::format("the mixture is mono, but the {} method needs two channels", method.name));
  }
  if (const std::size_t window = variant.setup.framing.window;
      method.follows(variant.setup.settings, "stft") && shape.frames < window) {
    throw InputError(fmt::format("is shorter than a window: {} samples at {} Hz, against {}",
                                 shape.frames, shape.rate, window));
  }
  task.cost = method.cost(variant.setup, shape);
  if (method.needs_audio()) {
    task.cost.memory += resident_memory(shape);
    task.previewed = !plan.previews.empty();
  }
  task.inputs = hash_clip_files(variant, plan.clip);
  task.record = record_name(plan.identity(task), variant.label());
}

std::optional<fs::path> first_clip_file(const VariantPlan& variant, const Clip& clip) {
  const Method& method = *variant.implementation;
  if (method.scores_file) {
    return method.scores_file(variant.setup, clip);
  }
  return method.clip_files ? std::optional(method.clip_files(variant.setup, clip).all().at(0).file)
                           : std::nullopt;
}

bool is_saved(const Task& task, const std::filesystem::path& folder) {
  try {
    const std::optional<Record> record = read_record(folder, task.record);
    // Only the voice and the accompaniment have previews.
    const auto lacks = [&](std::string_view source) {
      return !record->origins.empty() && !record->origins.contains(std::string(source));
    };
    return record && (!task.previewed || has_previews(folder, task.record) ||
                      std::ranges::any_of(kSourceNames, lacks));
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

Json ClipPlan::identity(const Task& task) const {
  InputHashes all = inputs;
  all.insert(task.inputs.begin(), task.inputs.end());
  return record_identity(clip.name, all, task.variant->key);
}

void plan_clip(ClipPlan& plan, const Experiment& experiment) {
  std::string problem;
  try {
    plan.inputs = hash_clip(plan.clip, experiment.dataset);
    plan.shape = layout_info(experiment.dataset.layout).has_audio
                     ? probe_clip(plan.clip, experiment.load)
                     : shape_of_scores(plan.clip, experiment.dataset);
  } catch (const std::exception& error) {
    problem = error.what();
  }
  if (problem.empty() && matches_any(experiment.previewed_clips, plan.clip.name)) {
    plan.previews = record_name(
        record_identity(plan.clip.name, plan.inputs, clip_key(experiment.config)), "truth");
  }
  for (const VariantPlan& variant : experiment.variants) {
    Task& task = plan.tasks.emplace_back();
    task.variant = &variant;
    task.problem = problem.empty() ? variant.problem : problem;
    try {
      if (task.problem.empty()) {
        plan_task(task, plan);
      }
    } catch (const std::exception& error) {
      task.problem = error.what();
    }
  }
}

void refuse_shared_files(ClipPlan& plan, const Clip& namesake) {
  for (Task& task : plan.tasks) {
    try {
      if (const auto file = first_clip_file(*task.variant, plan.clip);
          file && file == first_clip_file(*task.variant, namesake)) {
        task.record.clear();
        task.problem = fmt::format("{} could be of either {} or {}; put it in its split's folder",
                                   file->string(), plan.clip.name, namesake.name);
      }
    } catch (const InputError&) {  // One of the two has no files, and fails by itself.
    }
  }
}

void find_relabelled_records(ClipPlan& plan, const std::filesystem::path& folder) {
  std::set<std::string> unclaimed;
  for (const fs::path& file : list_folder(folder / record_folder(plan.clip.name))) {
    if (file.extension() == ".json") {
      unclaimed.insert(record_folder(plan.clip.name) / file.stem());
    }
  }
  std::vector<Task*> without;
  for (Task& task : plan.tasks) {
    if (unclaimed.erase(task.record) == 0) {
      without.push_back(&task);
    }
  }
  for (Task* task : without) {
    const auto found = std::ranges::find_if(
        unclaimed, [&](const std::string& name) { return have_one_key(name, task->record); });
    if (found != unclaimed.end()) {
      task->record = std::move(unclaimed.extract(found).value());
    }
  }
}

std::vector<Task*> possible_tasks(ClipPlan& plan) {
  std::vector<Task*> possible;
  for (Task& task : plan.tasks) {
    if (task.problem.empty()) {
      possible.push_back(&task);
    }
  }
  return possible;
}

std::vector<Task*> pending_tasks(ClipPlan& plan, const std::filesystem::path& folder) {
  std::vector<Task*> pending;
  Task* cheapest = nullptr;
  for (Task* task : possible_tasks(plan)) {
    if (task->previewed && (cheapest == nullptr || task->cost.work < cheapest->cost.work)) {
      cheapest = task;
    }
    if (!is_saved(*task, folder)) {
      pending.push_back(task);
    }
  }
  // Any previewed task loads the clip, and with that writes the previews of its true sources.
  if (pending.empty() && cheapest != nullptr && !has_previews(folder, plan.previews)) {
    pending.push_back(cheapest);
  }
  return pending;
}

}  // namespace qpcp
