#include "eval/scoring/clip_scorer.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "qpcp/eval/whole_track.hpp"

namespace qpcp {
namespace {

std::vector<Signal> copies_of(const std::vector<NamedReference>& references) {
  std::vector<Signal> signals(references.size());
  std::ranges::transform(references, signals.begin(), [](const auto& r) { return *r.signal; });
  return signals;
}

std::vector<Signal> at_level(std::vector<Signal> sources, Level level) {
  if (level == Level::normalised) {
    scale_to_unit_mixture(sources);
  }
  return sources;
}

Measure measure_for(Scoring scoring, const Signal& reference) {
  if (scoring == Scoring::v4) {
    return Measure::v4;
  }
  return scoring == Scoring::v3 && reference.channels.size() == 1 ? Measure::sources
                                                                  : Measure::images;
}

}  // namespace

ClipScorer::ClipScorer(std::vector<NamedReference> truth, const Signal& unprocessed, Level level,
                       Scoring scoring)
    : truth_(std::move(truth)),
      level_(level),
      measure_(measure_for(scoring, *truth_.at(0).signal)),
      scorer_(at_level(copies_of(truth_), level), measure_),
      unprocessed_(truth_.size()) {
  // Where one source alone sounds it is the sum, and improving on that has no meaning.
  if (std::ranges::count_if(truth_, [](const auto& r) { return !is_silent(*r.signal); }) > 1) {
    std::vector<Signal> estimates(truth_.size(), unprocessed);
    unprocessed_ = whole_track(estimates);
    add_bss_eval(std::move(estimates), unprocessed_);
  }
}

std::vector<Scores> ClipScorer::whole_track(const std::vector<Signal>& estimates) const {
  std::vector<const Signal*> references;
  std::vector<const Signal*> estimated;
  for (std::size_t source = 0; source < truth_.size(); ++source) {
    references.push_back(truth_[source].signal);
    estimated.push_back(&estimates.at(source));
  }
  return whole_track_scores(references, estimated);
}

void ClipScorer::add_bss_eval(std::vector<Signal> estimates, std::vector<Scores>& scores) const {
  const std::vector<SourceScores> filtered = scorer_.score(at_level(std::move(estimates), level_));
  for (const Metric& metric : metrics_of(measure_)) {
    for (std::size_t source = 0; source < truth_.size(); ++source) {
      scores[source].*metric.value = filtered[source].scores.*metric.value;
    }
  }
}

std::string ClipScorer::criteria() const {
  return measure_ == Measure::v4 ? "v4" : (measure_ == Measure::images ? "images" : "sources");
}

std::string ClipScorer::why_undefined(std::size_t source, const Signal& estimate) const {
  const bool framewise = measure_ == Measure::v4;  // Where one silence spoils every source.
  const bool no_reference = is_silent(*truth_[source].signal);
  if (!no_reference && !is_silent(estimate)) {
    return "";
  }
  const char* others = "";
  if (framewise && truth_.size() > 1) {
    others = ", and so are the BSS Eval scores of all that is scored with it";
  } else if (no_reference && truth_.size() == 2) {
    others = ", and so are the other source's NSDR and SIR";
  }
  return fmt::format("the {} {} is silent, so its scores are undefined{}", truth_[source].name,
                     no_reference ? "reference" : "estimate", others);
}

std::vector<Scores> ClipScorer::score(std::vector<Signal> estimates,
                                      std::vector<std::string>& warnings) const {
  const std::size_t earlier_warnings = warnings.size();
  for (std::size_t source = 0; source < truth_.size(); ++source) {
    Signal& estimate = estimates.at(source);
    estimate = with_channels(std::move(estimate), truth_[source].signal->channels.size());
  }
  std::vector<Scores> scores = whole_track(estimates);  // Before any levelling.
  for (std::size_t source = 0; source < truth_.size(); ++source) {
    if (level_ == Level::normalised) {
      estimates[source] = as_saved(std::move(estimates[source]));
    }
    if (std::string cause = why_undefined(source, estimates[source]); !cause.empty()) {
      warnings.push_back(std::move(cause));
    }
  }
  add_bss_eval(std::move(estimates), scores);
  if (std::isnan(scores[0].sdr) && warnings.size() == earlier_warnings) {
    warnings.emplace_back(
        "every frame has a silent reference or estimate, so BSS Eval's scores are undefined");
  }
  for (const Metric& metric : kAllMetrics) {
    for (std::size_t source = 0; metric.gain_in != nullptr && source < scores.size(); ++source) {
      scores[source].*metric.value =
          scores[source].*metric.gain_in - unprocessed_[source].*metric.gain_in;
    }
  }
  return scores;
}

}  // namespace qpcp
