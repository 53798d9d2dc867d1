#include "runner/schedule/repeat.hpp"

#include <fmt/format.h>

#include "eval/tables/score_check.hpp"
#include "qpcp/io/digest.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "runner/config/config.hpp"
#include "runner/store/stored_scores.hpp"

namespace qpcp {
namespace {

ScoreSheet read_stored_scores(const fs::path& folder, const Manifest& manifest) {
  const fs::path file = folder / "scores.csv";
  if (std::error_code absent; !fs::exists(file, absent)) {
    throw InputError(file, "no such file. If the folder has its records, `qpcp report` writes it");
  }
  const std::string bytes = read_file(file);
  try {
    ScoreSheet sheet = parse_scores_csv(bytes, manifest);
    if (sheet.rows.empty()) {
      throw InputError("has no scores");
    }
    return sheet;
  } catch (const InputError& error) {
    throw InputError(file, error.what());
  }
}

bool has_stored_audio(const Clip& clip, const InputHashes& stored, const Dataset& dataset) {
  try {
    return !is_other_audio(hash_clip(clip, dataset), stored);
  } catch (const InputError&) {  // Some of its files are gone.
    return false;
  }
}

/// One note for each build and machine that made some of the stored results.
std::vector<std::string> builds_and_machines(const Manifest& manifest) {
  std::vector<std::string> notes;
  for (const Call& call : manifest.calls_in_use()) {
    const std::vector<std::string> changes = json_differences(call.provenance, provenance());
    const std::string note = changes.empty()
                                 ? "The build and the kind of machine are the same as then."
                                 : "From then to now, " + printable(join(changes, "; ")) + '.';
    if (std::ranges::count(notes, note) == 0) {
      notes.push_back(note);
    }
  }
  return notes;
}

std::string verdict_on(const ScoreCheck& check, const std::vector<std::string>& other_choices,
                       bool whole, double tolerance) {
  if (!other_choices.empty()) {
    return fmt::format("It does not agree: the tuning now chooses {}.", join(other_choices, "; "));
  }
  if (check.scores == 0) {
    return "Not checked: no stored score could be computed again.";
  }
  const bool within = check.largest_difference <= tolerance;
  return fmt::format("{}: the largest difference in {} is {:.3g} dB, {} the tolerance of {} dB{}.",
                     within ? (whole ? "It agrees" : "Only partly checked") : "It does not agree",
                     counted(check.scores, "score"), check.largest_difference,
                     within ? "within" : "past", tolerance,
                     check.largest_place.empty() ? "" : ", in " + check.largest_place);
}

}  // namespace

Repeat::Repeat(RepeatOptions options, RunOptions run)
    : options_(std::move(options)),
      manifest_(read_manifest(options_.stored)),
      stored_(read_stored_scores(options_.stored, manifest_)) {
  if (std::error_code absent;
      fs::exists(run.folder / kManifestName, absent) || is_folder(run.folder / "records")) {
    throw InputError(
        run.folder,
        "holds a run already, but a repeat must compute all afresh; choose another --out");
  }
  if (const std::size_t planned = stored_.clips.size() * stored_.variants.size();
      stored_.rows.size() < planned) {
    notes_.push_back(
        fmt::format("The stored run is incomplete: scores.csv lacks {} of its {} results.",
                    planned - stored_.rows.size(), planned));
  }
  Experiment experiment = stored_experiment();
  std::map<std::string, Clip> present;
  for (const Clip& clip : find_clips(experiment.dataset)) {
    present.emplace(clip.name, clip);
  }
  run.clips = choose_clips(present, experiment.dataset);
  if (manifest_.tuning && can_tune_again(*manifest_.tuning, present, experiment.dataset)) {
    for (const auto& clip : manifest_.tuning->clips) {
      run.clips->insert(clip.first);
    }
  } else {
    run.tuned = manifest_.tuning;
  }
  run_ = std::make_unique<Run>(std::move(experiment), std::move(run));
}

Experiment Repeat::stored_experiment() {
  const fs::path start =
      options_.stored / text_in(manifest_.calls.back().execution, "working_folder");
  Experiment experiment;
  try {
    experiment = make_experiment(locate_config(manifest_.config, start, options_.data));
  } catch (const InputError& error) {
    throw InputError(options_.stored / kManifestName,
                     fmt::format("cannot be run by this build: {}", error.what()));
  }
  experiment.dataset.filter.limit.reset();  // The clips go by their stored names.
  for (VariantPlan& variant : experiment.variants) {
    const Json& settings = variant.setup.settings;
    if (settings.contains("command")) {
      const Json shown = settings[kOwnSettings].empty()
                             ? settings["command"]
                             : Json{settings["command"], settings[kOwnSettings]};
      commands_.push_back(
          fmt::format("{}: {}", variant.label(), shown.dump(-1, ' ', /*ensure_ascii=*/true)));
      variant.problem = options_.allow_commands ? "" : "is a command, and needs --allow-commands";
    }
    try {
      if (const auto& files = variant.implementation->shared_files;
          files && variant.problem.empty()) {
        files(variant.setup);
      }
    } catch (const InputError& error) {  // Its files have not come with the folder.
      variant.problem = error.what();
    }
  }
  return experiment;
}

std::set<std::string> Repeat::choose_clips(const std::map<std::string, Clip>& present,
                                           const Dataset& dataset) {
  std::map<std::string, const ManifestClip*> shuffled;
  std::vector<std::string> absent;
  const std::vector<double> lengths = stored_.lengths();
  for (std::size_t index = 0; index < lengths.size(); ++index) {
    const ManifestClip& clip = manifest_.clips[index];
    if (lengths[index] != 0 && present.contains(clip.name)) {
      shuffled[sha256(fmt::format("{} {}", options_.seed, clip.name))] = &clip;
    } else if (lengths[index] != 0) {
      absent.push_back(clip.name);
    }
  }
  const std::size_t scored = shuffled.size() + absent.size();
  const std::size_t wanted = std::min(options_.sample.value_or(scored), scored);
  std::set<std::string> chosen;
  std::vector<std::string> changed;
  for (auto next = shuffled.begin();
       next != shuffled.end() && chosen.size() + changed.size() < wanted; ++next) {
    const ManifestClip& clip = *next->second;
    if (has_stored_audio(present.at(clip.name), clip.inputs, dataset)) {
      chosen.insert(clip.name);
    } else {
      changed.push_back(clip.name);
    }
  }
  if (!absent.empty()) {
    (shuffled.size() < wanted ? obstacles_ : notes_)
        .push_back(fmt::format(
            "The dataset lacks {} of the run's {}: {}.{}", absent.size(), counted(scored, "clip"),
            first_few(absent),
            shuffled.size() < wanted && !shuffled.empty()
                ? fmt::format(" --sample {} asks only for those that it has.", shuffled.size())
                : ""));
  }
  if (!changed.empty()) {
    std::ranges::sort(changed);
    obstacles_.push_back(
        fmt::format("The audio differs from the stored hashes, and was not scored, for {}.",
                    first_few(changed)));
  }
  if (chosen.empty()) {
    throw InputError(
        dataset.root,
        "has none of the run's audio; pass the right folder as --data. " + join(obstacles_, " "));
  }
  notes_.push_back(
      fmt::format("The audio has the stored hashes in {} of the run's {}{}.", chosen.size(),
                  counted(scored, "clip"),
                  wanted < scored ? fmt::format(", a sample of seed {}", options_.seed) : ""));
  return chosen;
}

bool Repeat::can_tune_again(const Tuning& tuning, const std::map<std::string, Clip>& present,
                            const Dataset& dataset) {
  const auto is_there = [&](const auto& clip) {
    return present.contains(clip.first) &&
           has_stored_audio(present.at(clip.first), clip.second, dataset);
  };
  if (options_.sample) {
    notes_.emplace_back(
        "A sample takes the points that the stored tuning chose, and does not tune again.");
  } else if (!std::ranges::all_of(tuning.clips, is_there)) {
    obstacles_.emplace_back(
        "Some tuning clips are missing or differ, so the stored points were taken unchecked.");
  } else {
    notes_.emplace_back("The tuning was done again.");
    return true;
  }
  return false;
}

Repeat::Outcome Repeat::judge(Results fresh) const {
  ScoreSheet& sheet = fresh.report.sheet;
  spell_recipes_as(stored_.variants, sheet.variants);
  ScoreCheck check = check_scores(stored_, sheet, fresh.report.run.family,
                                  read_analysis(manifest_.config, manifest_.variants));
  std::vector<std::string> obstacles = obstacles_;
  std::vector<std::string> other_choices;
  for (const Variant& variant : sheet.variants) {
    if (variant.tuned && !variant.point.empty() &&
        std::ranges::count(stored_.variants, variant) == 0) {
      other_choices.push_back(variant.label());
    }
  }
  if (!check.unchecked.empty()) {
    obstacles.push_back(fmt::format(
        "{} could not be computed again: {}.{}", counted(check.unchecked.size(), "stored result"),
        first_few(check.unchecked),
        fresh.failures.empty() ? "" : " The first failure: " + printable(fresh.failures[0])));
  }
  std::vector<std::string>& notes = check.table.notes = notes_;
  std::ranges::move(builds_and_machines(manifest_), std::back_inserter(notes));
  std::ranges::copy(obstacles, std::back_inserter(notes));
  for (const std::string& change : check.changed_daggers) {
    notes.push_back(fmt::format("A dagger changes: {}.", change));
  }
  if (check.changed_daggers.empty() && check.tests > 0) {
    notes.push_back(fmt::format("No dagger changes, in {}.", counted(check.tests, "test")));
  }
  notes.push_back(verdict_on(check, other_choices, obstacles.empty(), options_.tolerance));
  return {check.table,
          obstacles.empty() && check.scores > 0 && check.largest_difference <= options_.tolerance};
}

}  // namespace qpcp
