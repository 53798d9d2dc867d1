#include "runner/schedule/clip_scores.hpp"

#include "qpcp/compute/stopwatch.hpp"

namespace qpcp {

/// A method's own pair comes without references, since those are the clip's.
std::vector<SourceGroup> ClipScores::as_groups(Estimates estimates) const {
  auto* pair = std::get_if<SourcePair>(&estimates);
  if (pair == nullptr) {
    return std::get<std::vector<SourceGroup>>(std::move(estimates));
  }
  std::vector<SourceGroup> groups(1);
  for (const std::size_t source : {kAccompaniment, kVoice}) {
    TrackSource& part = groups[0].emplace_back();
    part.name = kSourceNames[source];
    part.estimate = std::move(source == kVoice ? pair->voice : pair->accompaniment);
    part.reference_origin.names = clip_.origins[source];
  }
  return groups;
}

bool ClipScores::is_the_pair(const SourceGroup& group) const {
  const auto is = [&](const TrackSource& part, std::size_t source) {
    return part.name == kSourceNames[source] &&
           part.reference_origin.names == clip_.origins[source];
  };
  return clip_.problem.empty() && group.size() == 2 && is(group[0], kAccompaniment) &&
         is(group[1], kVoice);
}

/// The sum of all the references, also of those that have no estimate.
Signal ClipScores::unprocessed(const SourceGroup& group) const {
  const auto& [mixture, pair, warnings] = clip_.recording;
  if (clip_.problem.empty()) {
    return mix(pair.voice, pair.accompaniment);
  }
  Signal sum = group[0].reference;
  for (std::size_t i = 1; i < group.size(); ++i) {
    sum = mix(std::move(sum), group[i].reference);
  }
  return mixture.channels.empty() ? sum : with_channels(mixture, sum.channels.size());
}

const ClipScorer& ClipScores::pair_scorer() {
  const std::lock_guard guard(mutex_);
  if (!pair_scorer_) {
    const Stopwatch watch;
    const SourcePair& pair = clip_.recording.sources;
    pair_scorer_.emplace(
        std::vector<NamedReference>{
            {std::string(kSourceNames[kVoice]), &pair.voice},
            {std::string(kSourceNames[kAccompaniment]), &pair.accompaniment}},
        unprocessed({}), experiment_.level, experiment_.scoring);
    pair_scorer_seconds_ = watch.seconds();
  }
  return *pair_scorer_;
}

std::vector<Scores> ClipScores::score_group(SourceGroup& group, Record& record) {
  const bool shared = is_the_pair(group);
  if (shared) {
    std::swap(group[0], group[1]);  // The scorer has the voice first.
  }
  const ClipScorer* scorer = shared ? &pair_scorer() : nullptr;
  const Stopwatch watch;
  std::vector<NamedReference> truth;
  std::vector<Signal> estimates;
  for (TrackSource& source : group) {
    if (shared) {
      source.reference = {};
    }
    truth.push_back({source.name, &source.reference});
    estimates.push_back(std::move(source.estimate));
  }
  std::optional<ClipScorer> own;
  if (!shared) {
    scorer = &own.emplace(truth, unprocessed(group), experiment_.level, experiment_.scoring);
  }
  record.seconds = estimates[0].seconds();
  record.criteria = scorer->criteria();
  std::vector<Scores> scores = scorer->score(std::move(estimates), record.warnings);
  record.timings["score"] += watch.seconds() + (shared ? pair_scorer_seconds_ : 0);
  return scores;
}

void ClipScores::score(Estimates estimates, Record& record) {
  std::vector<SourceGroup> groups = as_groups(std::move(estimates));
  for (SourceGroup& group : groups) {
    // Levelling is by the sum of a group, and the authors' is that of the pair.
    const bool overrides = experiment_.level == Level::normalised && is_the_pair(group);
    const std::vector<Scores> scores = score_group(group, record);
    for (std::size_t i = 0; i < group.size(); ++i) {
      if (const TrackSource& source = group[i]; source.reported || overrides) {
        record.scores[source.name] = scores[i];
        record.origins.try_emplace(
            source.name, SourceOrigin{source.reference_origin.names, source.estimate_origin.names,
                                      source.in_mean});
      }
    }
    group.clear();
  }
}

}  // namespace qpcp
