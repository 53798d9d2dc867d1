#include "qpcp/runner/clip_scorer.hpp"

#include <fmt/core.h>

#include "qpcp/compute/parallel.hpp"
#include "qpcp/eval/score_sheet.hpp"

namespace qpcp {
namespace {

std::vector<Signal> as_list(SourcePair pair) {
  std::vector<Signal> sources(2);
  sources[kVoice] = std::move(pair.voice);
  sources[kAccompaniment] = std::move(pair.accompaniment);
  return sources;
}

std::vector<Signal> at_level(std::vector<Signal> sources, Level level) {
  if (level == Level::normalised) {
    scale_to_unit_mixture(sources);
  }
  return sources;
}

}  // namespace

ClipScorer::ClipScorer(const SourcePair& truth, Level level)
    : level_(level), references_(at_level(as_list(truth), level)) {
  // With one source silent the sum is the other, and improving on it has no meaning.
  if (!references_.silent(kVoice) && !references_.silent(kAccompaniment)) {
    unprocessed_ = evaluate(std::vector(2, mix(truth.voice, truth.accompaniment)));
  }
}

std::array<Scores, 2> ClipScorer::evaluate(std::vector<Signal> estimates) const {
  const std::size_t channels = references_.source(kVoice).channels.size();
  estimates = at_level(std::move(estimates), level_);
  std::array<Scores, 2> scores;
  parallel_for(scores.size(), [&](std::size_t source) {
    scores[source] =
        bss_eval(references_, source, with_channels(std::move(estimates[source]), channels),
                 channels == 1 ? Criteria::sources : Criteria::images);
  });
  return scores;
}

std::array<Scores, 2> ClipScorer::score(SourcePair estimates,
                                        std::vector<std::string>& warnings) const {
  std::vector<Signal> list = as_list(std::move(estimates));
  for (const std::size_t source : {kVoice, kAccompaniment}) {
    if (level_ == Level::normalised) {
      list[source] = as_saved(std::move(list[source]));
    }
    if (references_.silent(source)) {
      warnings.push_back(
          fmt::format("the {} reference is silent, so its scores, and the other "
                      "source's NSDR and SIR, are undefined",
                      kSourceNames[source]));
    } else if (is_silent(list[source])) {
      warnings.push_back(fmt::format("the {} estimate is silent, so its scores are undefined",
                                     kSourceNames[source]));
    }
  }
  std::array<Scores, 2> scores = evaluate(std::move(list));
  for (const std::size_t source : {kVoice, kAccompaniment}) {
    scores[source].nsdr = scores[source].sdr - unprocessed_[source].sdr;
  }
  return scores;
}

}  // namespace qpcp
