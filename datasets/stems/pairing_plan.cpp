#include "datasets/stems/pairing_plan.hpp"

#include <fmt/format.h>

#include "datasets/stems/likeness.hpp"
#include "datasets/stems/readings.hpp"
#include "datasets/stems/sums.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

bool is_mixture(const SongFile& file) {
  return file.part == Part::mixture;
}

std::vector<Stem> as_stems(const std::vector<SongFile>& files) {
  return {files.begin(), files.end()};
}

/// Whether both sides have the same names, none of which is by its name a sum of others. Then all
/// of them are sources, however they depend on one another, as in blind separation.
bool have_same_names(const std::vector<Stem>& references, const std::vector<Stem>& estimates) {
  Files unpaired = those(first_files(references.size()),
                         [&](std::size_t file) { return !is_mixture(references[file]); });
  for (const Stem& estimate : estimates) {
    const Files twins = namesakes(references, estimate);
    const auto is_part = [&](const Stem& part) {
      return part.key != estimate.key && may_hold(estimate, part) &&
             (part.part != Part::unknown || (!estimate.vague && estimate.part != Part::instrument));
    };
    if (twins.size() != 1 || !contains(unpaired, twins[0]) ||
        std::ranges::any_of(estimates, is_part)) {
      return false;
    }
    unpaired = without(unpaired, twins);
  }
  return unpaired.empty() && estimates.size() > 1;
}

/// Estimates of unknown name take the labels of as many references, in any order.
void label_in_order(TrackFiles& track) {
  std::vector<Stem> references = as_stems(track.references);
  std::erase_if(references, is_mixture);
  const auto is_unknown = [&](const SongFile& file) {
    return file.part == Part::unknown && namesakes(references, Stem(file)).empty();
  };
  if (references.size() == track.estimates.size() &&
      std::ranges::all_of(track.estimates, is_unknown)) {
    for (std::size_t i = 0; i < references.size(); ++i) {
      track.estimates[i].label = references[i].label;
      track.estimates[i].given = true;
    }
  }
}

/// Some systems leave their input beside their estimates, under a name that says nothing.
bool is_input(const Song& song, const Stem& estimate, std::size_t place, const Sketches& audio) {
  return estimate.part == Part::unknown && !estimate.given && !estimate.rest &&
         namesakes(song.files, estimate).empty() &&
         audio.misfit(plain_sum({place}, song.files.size()), song.mixture_sum()) < kRoundingNoise;
}

std::string list_paths(const std::vector<SongFile>& files, std::string_view noun) {
  std::vector<std::string> paths;
  for (const SongFile& file : files) {
    if (!is_mixture(file)) {
      paths.push_back(file.source.file.string());
    }
  }
  const std::string count = counted(paths.size(), noun);
  paths.erase(std::unique(paths.begin(), paths.end()), paths.end());
  return paths.empty() ? count : fmt::format("{} ({})", count, join(paths, ", "));
}

/// Finds any estimate that is only the mixture, and the reading of each name that has several.
void settle_by_audio(const Song& song, std::vector<Stem>& made, const Sketches& audio,
                     const Remarks& remark) {
  for (std::size_t file = 0; file < made.size(); ++file) {
    if (is_input(song, made[file], file, audio)) {
      made[file].part = Part::mixture;
      remark(Remark::note,
             fmt::format("estimates: left out {}, which is the mixture", short_name(made[file])));
    } else {
      choose_reading(song, made[file], file, audio, remark);
    }
  }
}

}  // namespace

TrackPlan::TrackPlan(TrackFiles track, const TrackSettings& how, const Remarks& remark)
    : files(std::move(track)), settings(how) {
  const bool scored = !files.estimates.empty();
  files.in_order &=
      !settings.strict && settings.map.references.empty() && settings.map.estimates.empty();
  if (files.in_order) {
    for (std::vector<SongFile>* side : {&files.references, &files.estimates}) {
      std::ranges::for_each(*side, [](SongFile& file) { file.part = Part::unknown; });
    }
    return;
  }
  files.references = apply_map(files.references, settings.map.references, remark);
  files.estimates = apply_map(files.estimates, settings.map.estimates, remark);
  std::erase_if(files.estimates, is_mixture);
  if (std::ranges::all_of(files.references, is_mixture) || (scored && files.estimates.empty())) {
    refuse_pairing(files);
  }
  if (!settings.strict) {
    join_channels(files);
  }
  if (settings.permute && !settings.strict) {
    label_in_order(files);
  }
}

Song TrackPlan::understand(Sketches* audio, const Remarks& remark) const {
  std::vector<Stem> references = as_stems(files.references);
  if (files.in_order) {
    return {references, first_files(references.size())};
  }
  const bool prescribed = std::ranges::all_of(references, &Stem::given);
  const bool settled = settings.strict || have_same_names(references, as_stems(files.estimates));
  for (Stem& file : references) {
    file.trusted = file.given || settled;
  }
  Song song = understand_song(std::move(references), audio, settings.align, remark);
  song.prescribed = prescribed;
  doubt_unclear_names(song, as_stems(files.estimates));
  return song;
}

std::vector<TargetGroup> TrackPlan::pair(const Song& song, const Sketches* audio,
                                         const Remarks& remark) const {
  if (!song.doubt.cause.empty()) {
    throw Unsettled(song.doubt.cause);
  }
  TargetGroup group;
  if (files.in_order) {
    for (const std::size_t file : song.leaves) {
      group.push_back({song.files[file].name, {file}, {file}, plain_sum({file})});
    }
    return {group};
  }
  if (!files.estimates.empty()) {
    std::vector<Stem> made = as_stems(files.estimates);
    if (audio != nullptr && !settings.strict) {
      settle_by_audio(song, made, *audio, remark);
    }
    group = settings.strict ? find_namesakes(song, made) : find_targets(song, made, audio, remark);
    if (audio != nullptr && !settings.strict) {
      refuse_if_contradicted(song, made, group, *audio);
    }
    return group_targets(song, group, {!settings.strict, settings.clip.has_value()}, remark);
  }
  if (song.leaves_within(kVoiceNode).empty() && !song.unplaced.empty()) {
    throw Unsettled("the names do not tell which references make 'vocals'");
  }
  for (const Node& node : {kVoiceNode, kAccompanimentNode}) {
    const Files leaves = node == kVoiceNode ? song.leaves_within(node) : song.accompaniment();
    group.push_back({usual_name(node), leaves, {}, song.sum(leaves)});
    if (settings.strict && !song.prescribed &&
        (leaves.size() != 1 || lowercase(song.files[leaves[0]].name) != usual_name(node))) {
      throw Unsettled("the references are not just vocals and accompaniment by those very names");
    }
  }
  return {group};
}

void refuse_pairing(const TrackFiles& track) {
  throw InputError(fmt::format("cannot pair {} with {}", list_paths(track.references, "reference"),
                               list_paths(track.estimates, "estimate")));
}

}  // namespace qpcp
