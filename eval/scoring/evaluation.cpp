#include "eval/scoring/evaluation.hpp"

#include <fmt/format.h>

#include "datasets/plausibility.hpp"
#include "datasets/unread.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/stems/song_folder.hpp"

namespace qpcp {
namespace {

void admit_track(const fs::path& file, const TrackShape& shape, const EvalOptions& options) {
  const std::size_t channels = shape.sources * shape.channels;
  const bool filters = fits_filters(options.metric.value_or(Measure::images)) || options.permute;
  if (filters && channels > kMaxReferenceChannels) {
    throw InputError(fmt::format("{} of {} are past the limit of {} channels in all",
                                 counted(shape.sources, "source"),
                                 counted(shape.channels, "channel"), kMaxReferenceChannels));
  }
  // Beside the references: their estimates, a second group of two, and a file on its way in.
  const auto signals = static_cast<double>((channels + 5 * shape.channels) * shape.frames);
  const double bytes = sizeof(double) * signals +
                       (filters ? ReferenceSet::memory(channels, shape.frames)
                                : sizeof(double) * static_cast<double>(channels * shape.frames));
  if (const std::string lack = lack_of_memory(bytes); !lack.empty()) {
    throw InputError(file, lack);
  }
}

void warn_of_silence(const SourceGroup& group, Measure metric, const Remarks& remark) {
  for (const TrackSource& source : group) {
    const bool no_reference = is_silent(source.reference);
    if (no_reference || (is_silent(source.estimate) && metric != Measure::global_sdr)) {
      remark(Remark::warning,
             fmt::format("the {} of {} is silent, so {} undefined",
                         no_reference ? "reference" : "estimate", source.name,
                         metric == Measure::v4 && group.size() > 1 ? "all that is scored with it is"
                                                                   : "its scores are"));
    }
  }
}

void add_group(SourceGroup group, bool permute, Evaluation& result) {
  result.frame_seconds = std::min(1.0, group[0].reference.seconds());
  std::vector<Signal> references;
  std::vector<Signal> estimates;
  for (TrackSource& source : group) {
    references.push_back(std::move(source.reference));
    estimates.push_back(std::move(source.estimate));
  }
  std::vector<SourceScores> scored =
      Scorer(std::move(references), result.metric, permute).score(std::move(estimates));
  const std::size_t before = result.sources.size();
  for (std::size_t i = 0; i < group.size(); ++i) {
    const TrackSource& assigned = group[scored[i].estimate];
    // A lone estimate is reported wherever it was assigned.
    if ((group[i].derived || assigned.derived ? assigned : group[i]).reported) {
      scored[i].estimate += before;
      result.sources.push_back({std::move(scored[i]), group[i].name, group[i].reference_origin,
                                assigned.estimate_origin, group[i].in_mean});
    }
  }
}

FilesByTitle files_by_title(const fs::path& root, const std::vector<ListedTrack>& tracks) {
  FilesByTitle songs;
  for (const fs::path& song : song_folders(root)) {  // Those of a split without estimates too.
    songs.try_emplace(song_name(song).filename());
  }
  for (const ListedTrack& track : tracks) {
    if (const auto* files = std::get_if<TrackFiles>(&track.files)) {
      for (const SongFile& file : files->references) {
        songs[track.name.filename()].push_back(file.source.file);
      }
    }
  }
  return songs;
}

}  // namespace

Evaluation evaluate_track(const TrackFiles& files, const EvalOptions& options,
                          const Remarks& remark) {
  const TrackSettings settings{.align = options.align,
                               .trim = options.trim,
                               .pad = options.metric == Measure::v4,
                               .permute = options.permute,
                               .mono = options.metric == Measure::sources,
                               .admit =
                                   [&](const TrackShape& shape) {
                                     admit_track(files.references[0].source.file, shape, options);
                                   },
                               .map = options.map,
                               .strict = options.strict,
                               .excerpt = options.excerpt};
  std::vector<SourceGroup> groups = load_track(files, settings, remark);
  warn_of_odd_estimates(groups, remark);
  const bool mono = groups[0][0].reference.channels.size() == 1;
  Evaluation result;
  result.metric = options.metric.value_or(mono ? Measure::sources : Measure::images);
  for (SourceGroup& group : groups) {
    warn_of_silence(group, result.metric, remark);
    add_group(std::move(group), options.permute, result);
  }
  return result;
}

bool are_many_songs(const std::vector<fs::path>& references,
                    const std::vector<fs::path>& estimates) {
  if (references.size() != 1 || estimates.size() != 1 || !is_song_tree(references[0])) {
    return false;
  }
  // Folders of stems may hold songs or takes, and the estimates tell which.
  const std::vector<fs::path> songs = song_folders(references[0]);
  std::error_code absent;
  return fs::exists(references[0] / songs.at(0), absent) || audio_files(estimates[0]).empty();
}

void evaluate_tracks(const fs::path& references, const fs::path& estimates,
                     const EvalOptions& options, const Remarks& remark,
                     const std::function<void(const ListedTrack&, const Evaluation&)>& done,
                     const std::function<void(const std::string&, const std::string&)>& failed) {
  const std::vector<ListedTrack> tracks = find_tracks(references, estimates, remark);
  note_unread(references, files_by_title(references, tracks), has_audio_extension, remark);
  for (const ListedTrack& track : tracks) {
    const std::string name = printable(track.name.string());
    try {
      if (const auto* incomplete = std::get_if<Incomplete>(&track.files)) {
        throw InputError(incomplete->problem);
      }
      done(track, evaluate_track(std::get<TrackFiles>(track.files), options,
                                 [&](Remark level, const std::string& text) {
                                   remark(level, fmt::format("{}: {}", name, text));
                                 }));
    } catch (const InputError& error) {
      failed(name, error.what());
    }
  }
}

}  // namespace qpcp
