#include "qpcp/stems/track.hpp"

#include <fmt/format.h>
#include <set>

#include "datasets/stems/estimates.hpp"
#include "datasets/stems/lengths.hpp"
#include "datasets/stems/likeness.hpp"
#include "datasets/stems/pairing_plan.hpp"
#include "datasets/stems/readings.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

constexpr const char* kTrimAdvice = "; --trim cuts all files to the shortest";

Origin origin_of(const SongReader& reader, const Sum& sum) {
  return {formula(reader.files(), sum, false), formula(reader.files(), sum, true)};
}

/// Reads the headers, then every file once for its sketch, then the sums that the rule asks for.
/// Without estimates it asks for the voice and the accompaniment.
class TrackLoader {
 public:
  TrackLoader(const TrackFiles& files, TrackSettings settings, Remarks remark)
      : settings_(std::move(settings)),
        remark_([said = std::set<std::string>(), say = std::move(remark)](
                    Remark level, const std::string& text) mutable {
          if (said.insert(text).second) {  // A file can be in several groups.
            say(level, text);
          }
        }),
        plan_(files, settings_, remark_),
        true_(plan_.files.references,
              settings_.clip ? settings_.clip->load
                             : LoadSettings{.rate = {}, .excerpt = settings_.excerpt},
              remark_),
        song_(plan_.understand(nullptr, ignore_remark)) {
    if (!plan_.files.estimates.empty()) {
      made_.emplace(plan_.files.estimates, LoadSettings{}, remark_);
    }
    settings_.clip ? check_clip_headers() : check_headers();
  }

  [[nodiscard]] const ClipShape& shape() const { return shape_; }

  std::vector<SourceGroup> load() {
    survey();
    std::vector<SourceGroup> loaded;
    for (const TargetGroup& group : pair()) {
      read_estimates_of(group, loaded.emplace_back(read_references(group)));
    }
    return loaded;
  }

  TrueParts load_parts() {
    if (song_.files.size() == 1) {
      return {{},
              fmt::format("{}: is the song's only file, so the stem '{}' is missing",
                          true_.path(0).string(),
                          song_.accompaniment().empty() ? "accompaniment" : "vocals"),
              {}};
    }
    survey();
    TrueParts parts;
    TargetGroup both;
    try {
      both = pair().at(0);
    } catch (const InputError& error) {
      parts.problem = error.what();
    }
    const Files timed = joined(files_in(song_.sum(song_.leaves)), timed_mixture());
    length_ = common_length(true_, timed, "", remark_);
    parts.pair = both.empty() ? SourceGroup{} : read_references(both);
    if (!recorded_.empty() || (both.empty() && song_.doubt.cause.empty())) {
      parts.mixture = true_.sum(recorded_.empty() ? song_.sum(song_.leaves) : plain_sum(recorded_));
      set_length(parts.mixture, *length_);
    }
    return parts;
  }

 private:
  static Files files_in(const Sum& sum) { return joined(terms_of(sum, 1), terms_of(sum, -1)); }

  /// A mixture by another name may have a codec's padding.
  [[nodiscard]] Files timed_mixture() const {
    const bool usual = song_.mixture && lowercase(song_.files[*song_.mixture].label) == "mixture";
    return usual ? Files{*song_.mixture} : Files{};
  }

  void check_headers() {
    shape_ = {.rate = true_.rate(),
              .frames = true_.planned_frames(song_.leaves.at(0), true_.rate())};
    true_.require_excerpt(song_.leaves[0]);
    if (fit_to_clip(made_.value(), {.rate = {}, .excerpt = settings_.excerpt}, shape_)) {
      remark_(Remark::note,
              "estimates: by their length they cover just the excerpt, and were read whole");
    }
    std::vector<std::pair<std::filesystem::path, AudioInfo>> headers;
    for (const SongReader* reader : {&true_, &*made_}) {
      for (std::size_t file = 0; file < reader->files().size(); ++file) {
        if (reader->files()[file].part != Part::mixture) {
          reader->require_excerpt(file);
          headers.emplace_back(reader->path(file), reader->info(file));
        }
      }
    }
    const auto [widest, widest_info] =
        std::ranges::max(headers, {}, [](const auto& header) { return header.second.channels; });
    for (const auto& [file, info] : headers) {
      if (info.channels != widest_info.channels && info.channels != 1) {
        throw InputError(file, fmt::format("has {} channels, but {} has {}", info.channels,
                                           widest.string(), widest_info.channels));
      }
      if (info.rate != true_.rate() && plan_.files.in_order) {
        throw InputError(file, fmt::format("has a rate of {} Hz, but {} has {} Hz", info.rate,
                                           true_.path(0).string(), true_.rate()));
      }
      if (info.rate != true_.rate()) {
        remark_(Remark::warning, fmt::format("{} was resampled from {} to {} Hz",
                                             printable(file.string()), info.rate, true_.rate()));
      }
    }
    shape_.source_channels = settings_.mono ? 1 : widest_info.channels;
    if (shape_.source_channels < widest_info.channels) {
      remark_(Remark::warning,
              "the metric sources is for mono signals, so the mean of the channels is scored");
    }
  }

  void check_clip_headers() {
    const ClipSettings& clip = settings_.clip.value();
    if (song_.mixture && clip.load.mixing == Mixing::as_recorded) {
      recorded_ = {*song_.mixture};
    }
    // Files of unknown name may prove to be no stems.
    const Files stems = files_in(song_.sum(song_.leaves));
    const Files known = without(stems, song_.unplaced);
    shape_ = clip_shape(true_, joined(known.empty() ? stems : known, timed_mixture()), recorded_);
    shape_.source_channels = std::max(shape_.source_channels, clip.min_channels);
    shape_.stems = song_.leaves.size();
    if (clip.mixture != nullptr) {
      length_ = clip.mixture->frames();
    }
    if (made_) {
      require_mono_or_stereo(*made_);
      fit_to_clip(*made_, clip.load, shape_);
    }
  }

  /// What the names alone suggest. It is only a forecast, which saves reading files twice.
  [[nodiscard]] std::vector<TargetGroup> forecast() const {
    try {
      return plan_.pair(song_, nullptr, ignore_remark);
    } catch (const Unsettled&) {
      return {};
    }
  }

  void survey() {
    const std::vector<TargetGroup> groups = forecast();
    TrackShape shape{groups.empty() ? plan_.files.estimates.size() : 0, shape_.source_channels,
                     shape_.frames};
    std::vector<Sum> true_sums{plain_sum(made_ ? Files{} : recorded_)};
    std::vector<Sum> made_sums;
    for (const TargetGroup& group : groups) {
      shape.sources = std::max(shape.sources, group.size());
      for (const Target& target : group) {
        true_sums.push_back(weighted(target));
        made_sums.push_back(plain_sum(target.estimates));
      }
    }
    if (settings_.admit) {
      settings_.admit(shape);
    }
    true_.survey(true_sums, true_, audio_);
    if (!plan_.files.in_order) {
      song_ = plan_.understand(&audio_, remark_);
    }
    if (made_ && !plan_.files.in_order) {
      made_->survey(made_sums, true_, audio_);
    }
    confirm_channels(song_, made_ ? made_->files() : std::vector<Stem>{}, audio_, remark_);
    if (song_.mixture) {
      true_.remove_lag(*song_.mixture, song_.mixture_lag);
    }
  }

  [[nodiscard]] std::vector<TargetGroup> pair() const {
    try {
      return plan_.pair(song_, made_ ? &audio_ : nullptr, remark_);
    } catch (const Unsettled& cause) {
      const SourceMap draft =
          draft_map(song_, made_ ? made_->files() : std::vector<Stem>{}, audio_);
      const SongReader& named = song_.files[0].signal != nullptr && made_ ? *made_ : true_;
      throw InputError(
          named.path(0).parent_path().empty() ? named.path(0) : named.path(0).parent_path(),
          fmt::format("{}. Say which files make each source: check and edit this map, which is "
                      "partly a guess, and give it {}\n{}",
                      cause.what(),
                      !settings_.clip ? "with --map FILE"
                                      : (made_ ? "as this system's \"map\"" : "as dataset.map"),
                      to_text(draft)));
    }
  }

  /// The target's files, with the voice at the gain that it has in the clip.
  [[nodiscard]] Sum weighted(const Target& target) const {
    const Files voice = without(target.leaves, song_.accompaniment());
    return plus(target.reference, song_.sum(voice),
                settings_.clip ? settings_.clip->voice_gain - 1 : 0);
  }

  Signal read_reference(const Target& target) {
    const std::vector<Stem>& files = song_.files;
    const Files added = terms_of(target.reference, 1);
    const Files taken = terms_of(target.reference, -1);
    if (added.empty()) {
      remark_(Remark::warning, fmt::format("references: no file holds {}", target.name));
      return silence(true_.rate(), 1, 1);
    }
    if (!taken.empty() || (added.size() > 1 && !song_.prescribed)) {
      remark_(Remark::note,
              fmt::format("references: {} is {}{}{}", target.name,
                          added.size() > 1 ? "the sum of " : "", describe(files, added),
                          taken.empty() ? "" : " less " + describe(files, taken)));
    }
    for (const std::size_t file : taken) {
      if (true_.info(file).channels > true_.info(added[0]).channels) {
        throw InputError(true_.path(added[0]),
                         fmt::format("has fewer channels than {}, so it cannot give the stem '{}'",
                                     describe(files, {file}), target.name));
      }
    }
    return true_.sum(weighted(target));
  }

  /// The length of a group's references. Where they are absent, that of the others.
  [[nodiscard]] std::size_t length_of(const TargetGroup& group) const {
    Files used;
    for (const Target& target : group) {
      used = joined(used, files_in(target.reference));
    }
    used = used.empty() ? song_.leaves : used;
    if (song_.mixture && used.size() > 1) {
      std::erase(used, *song_.mixture);
    }
    const auto frames = [&](std::size_t file) { return true_.frames(file); };
    const auto [shortest, longest] = std::ranges::minmax(used, {}, frames);
    if (settings_.trim) {
      return frames(shortest);
    }
    if (plan_.files.in_order && frames(shortest) != frames(longest)) {
      throw InputError(true_.path(shortest),
                       fmt::format("has a length of {} samples, but {} has {}{}", frames(shortest),
                                   true_.path(longest).string(), frames(longest), kTrimAdvice));
    }
    return common_length(true_, used, settings_.clip ? "" : kTrimAdvice, remark_);
  }

  SourceGroup read_references(const TargetGroup& group) {
    const std::size_t length = length_ ? *length_ : length_of(group);
    SourceGroup sources(group.size());
    for (std::size_t i = 0; i < group.size(); ++i) {
      sources[i].name = group[i].name;
      sources[i].reference = with_channels(read_reference(group[i]), shape_.source_channels);
      sources[i].reference_origin = origin_of(true_, group[i].reference);
      set_length(sources[i].reference, length);
    }
    return sources;
  }

  [[nodiscard]] EstimateRules rules() const {
    if (settings_.clip) {
      return {.resampling = settings_.clip->load.resampling,
              .align = settings_.align,
              .on_lag = R"("align": true on this system removes the lag)",
              .on_swap = "check the files' names",
              .on_length = ""};
    }
    Lengths lengths = plan_.files.in_order && !settings_.align ? Lengths::equal : Lengths::near;
    lengths = settings_.trim ? Lengths::shortest : (settings_.pad ? Lengths::any : lengths);
    return {.lengths = lengths,
            .align = settings_.align,
            .on_lag = "--align removes the lag",
            .on_swap = settings_.permute ? "" : "--permute finds the best assignment",
            .on_length = kTrimAdvice};
  }

  /// What the system was given: the recorded mixture, or else the sum of a pair of references.
  Signal mixture_of(const SourceGroup& pair) {
    if (settings_.clip && settings_.clip->mixture != nullptr) {
      return *settings_.clip->mixture;
    }
    if (song_.mixture && true_.info(*song_.mixture).channels >= shape_.source_channels) {
      return true_.sum(song_.mixture_sum());
    }
    return mix(pair[0].reference, pair[1].reference);
  }

  void read_estimates_of(const TargetGroup& group, SourceGroup& sources) {
    std::vector<Reference> references;
    for (std::size_t i = 0; i < group.size(); ++i) {
      TrackSource& source = sources[i];
      source.in_mean = group[i].in_mean;
      source.derived = group[i].estimates.empty();
      source.reported = group[i].reported && !(source.derived && plan_.files.lone_estimate);
      const Files& files = group[source.derived ? 1 - i : i].estimates;
      for (const std::size_t file : files) {
        source.estimate_files.push_back(made_.value().path(file));
      }
      const Origin origin =
          origin_of(made_.value(), plus({}, plain_sum(files), source.derived ? -1 : 1));
      source.estimate_origin =
          !source.derived ? origin : Origin{"mixture" + origin.names, "mixture" + origin.paths};
      const Files read = terms_of(group[i].reference, 1);
      references.push_back({&source.reference, settings_.clip || read.empty()
                                                   ? "the clip"
                                                   : true_.path(read[0]).string()});
    }
    std::vector<Signal> estimates = read_estimates(
        made_.value(), group, references, [&] { return mixture_of(sources); }, rules(), remark_);
    for (std::size_t i = 0; i < group.size(); ++i) {
      set_length(sources[i].reference, estimates[i].frames());
      sources[i].estimate = std::move(estimates[i]);
    }
  }

  TrackSettings settings_;
  Remarks remark_;
  TrackPlan plan_;
  SongReader true_;
  std::optional<SongReader> made_;
  Song song_;  ///< By the names, until the survey.
  Sketches audio_;
  ClipShape shape_;
  Files recorded_;                     ///< The mixture, if it has a name and a clip wants it.
  std::optional<std::size_t> length_;  ///< Of every group, for a clip.
};

TrackLoader parts_loader(const std::vector<SongFile>& files, const ClipSettings& clip,
                         const Remarks& remark) {
  return {
      {files, {}, {}},
      {.align = clip.load.align, .map = clip.load.map, .strict = clip.load.strict, .clip = clip},
      remark};
}

}  // namespace

std::vector<SourceGroup> load_track(const TrackFiles& files, const TrackSettings& settings,
                                    const Remarks& remark) {
  if (files.estimates.empty()) {
    throw InputError("there are no estimates");
  }
  return TrackLoader(files, settings, remark).load();
}

ClipShape probe_parts(const std::vector<SongFile>& files, const ClipSettings& settings) {
  return parts_loader(files, settings, ignore_remark).shape();
}

TrueParts load_parts(const std::vector<SongFile>& files, const ClipSettings& settings,
                     const Remarks& remark) {
  return parts_loader(files, settings, remark).load_parts();
}

Signal load_stem(const AudioSource& source, const LoadSettings& settings, const Remarks& remark) {
  SongReader reader({labelled(source, "", "")}, settings, remark);
  reader.require_excerpt(0);
  return reader.sum(plain_sum({0}));
}

}  // namespace qpcp
