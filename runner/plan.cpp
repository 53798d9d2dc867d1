#include "qpcp/runner/plan.hpp"

#include <fmt/core.h>

#include "qpcp/datasets/song_folder.hpp"
#include "qpcp/eval/reference_set.hpp"
#include "qpcp/io/digest.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/runner/preview_files.hpp"

namespace qpcp {
namespace {

/// Names leave out the folders, so that a dataset can be moved.
InputHashes hash_sources(const std::vector<AudioSource>& sources, const std::string& prefix = "") {
  InputHashes hashes;
  for (const AudioSource& source : sources) {
    if (const std::string name = prefix + printable(source.file.filename().string());
        !hashes.contains(name)) {
      hashes[name] = sha256_of_file(source.file);
    }
  }
  return hashes;
}

InputHashes hash_clip(const Clip& clip) {
  if (const auto* karaoke = std::get_if<KaraokeFile>(&clip.content)) {
    return hash_sources({karaoke->source});
  }
  if (const auto* stems = std::get_if<Stems>(&clip.content)) {
    return hash_sources(stems->all());
  }
  if (const auto* song = std::get_if<SyntheticSong>(&clip.content)) {
    return {{"synthetic", sha256(fmt::format("seed {}, {} s", song->seed, song->seconds))}};
  }
  throw InputError(std::get<Incomplete>(clip.content).problem);
}

InputHashes hash_estimates(const Task& task) {
  return task.estimates ? hash_sources(task.estimates->all(), task.treatment->variant.method + '/')
                        : InputHashes{};
}

/// The clip's signals, their scorer, and a file on its way in.
double resident_memory(const ClipShape& shape) {
  constexpr double kSignals = 6;
  return ReferenceSet::memory(2 * shape.source_channels, shape.frames) +
         sizeof(double) * (kSignals * static_cast<double>(shape.frames * shape.source_channels) +
                           static_cast<double>(shape.largest_read));
}

void plan_task(Task& task, const ClipPlan& plan, const Experiment& experiment) {
  const Treatment& treatment = *task.treatment;
  const Role role = treatment.variant.role;
  if (role == Role::pcp && treatment.method == Field::quaternion &&
      plan.shape.mixture_channels < 2) {
    throw InputError("the mixture is mono, but the quaternion method needs two channels");
  }
  task.memory = resident_memory(plan.shape);
  if (role == Role::external) {
    task.estimates = estimated_stems(treatment.estimates, plan.clip);
  } else {  // An oracle holds no more than a solve for as many channels.
    const Field largest = plan.shape.source_channels == 2 ? Field::quaternion : Field::complex;
    task.memory +=
        Separation::memory(plan.shape.frames, role == Role::pcp ? treatment.method : largest,
                           experiment.framing, experiment.solver);
  }
  task.inputs = hash_estimates(task);
  InputHashes inputs = plan.inputs;
  inputs.insert(task.inputs.begin(), task.inputs.end());
  task.identity = record_identity(plan.clip.name, inputs, treatment.settings);
  task.stem = record_stem(task.identity, treatment.variant.label());
}

}  // namespace

void ClipPlan::fail(const std::string& problem) {
  for (Task& task : tasks) {
    if (task.problem.empty()) {
      task.problem = problem;
    }
  }
}

void plan_clip(ClipPlan& plan, const Experiment& experiment) {
  for (const Treatment& treatment : experiment.treatments) {
    plan.tasks.emplace_back().treatment = &treatment;
  }
  try {
    plan.inputs = hash_clip(plan.clip);
    plan.shape = probe_clip(plan.clip, experiment.load);
    if (plan.shape.frames < experiment.framing.window) {
      throw InputError(fmt::format("is shorter than a window: {} samples at {} Hz, against {}",
                                   plan.shape.frames, plan.shape.rate, experiment.framing.window));
    }
  } catch (const std::exception& error) {
    plan.fail(error.what());
    return;
  }
  for (Task& task : plan.tasks) {
    try {
      plan_task(task, plan, experiment);
    } catch (const std::exception& error) {
      task.problem = error.what();
    }
  }
  if (matches_any(experiment.previewed_clips, plan.clip.name)) {
    // Any treatment's settings include those that shape the sources.
    plan.preview_stem = record_stem(
        record_identity(plan.clip.name, plan.inputs, experiment.treatments.front().settings),
        "truth");
  }
}

void require_unchanged(const ClipPlan& plan, const Task* task) {
  if (task == nullptr ? hash_clip(plan.clip) != plan.inputs
                      : hash_estimates(*task) != task->inputs) {
    throw InputError("a file changed while the run was under way; run again");
  }
}

bool is_pending(const ClipPlan& plan, const Task& task, const std::filesystem::path& folder) {
  if (!task.problem.empty()) {
    return false;
  }
  if (!plan.preview_stem.empty() &&
      !(has_previews(folder, plan.preview_stem) && has_previews(folder, task.stem))) {
    return true;
  }
  try {
    return !read_record(folder, task.stem);
  } catch (const InputError&) {
    return true;
  }
}

}  // namespace qpcp
