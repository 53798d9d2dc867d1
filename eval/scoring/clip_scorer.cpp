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
    unprocessed_ = scorer_.score(at_level(std::vector(truth_.size(), unprocessed), level));
    for (std::size_t source = 0; source < truth_.size(); ++source) {
      const Signal& reference = *truth_[source].signal;
      unprocessed_[source].scores.si_sdr = si_sdr(reference, unprocessed);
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
  std::vector<Scores> scores;
  for (std::size_t source = 0; source < truth_.size(); ++source) {
    const Signal& truth = *truth_[source].signal;
    Signal& estimate = estimates.at(source);
    estimate = with_channels(std::move(estimate), truth.channels.size());
    scores.push_back(
        {.si_sdr = si_sdr(truth, estimate), .global_sdr = global_sdr(truth, estimate)});
    if (level_ == Level::normalised) {
      estimate = as_saved(std::move(estimate));
    }
    if (std::string cause = why_undefined(source, estimate); !cause.empty()) {
      warnings.push_back(std::move(cause));
    }
  }
  const std::vector<SourceScores> filtered = scorer_.score(at_level(std::move(estimates), level_));
  if (std::isnan(filtered[0].scores.sdr) && warnings.size() == earlier_warnings) {
    warnings.emplace_back(
        "every frame has a silent reference or estimate, so BSS Eval's scores are undefined");
  }
  for (std::size_t source = 0; source < truth_.size(); ++source) {
    for (const Metric& metric : kMetrics) {
      scores[source].*metric.value = filtered[source].scores.*metric.value;
    }
    scores[source].nsdr = scores[source].sdr - unprocessed_[source].scores.sdr;
    scores[source].si_sdri = scores[source].si_sdr - unprocessed_[source].scores.si_sdr;
  }
  return scores;
}

}  // namespace qpcp
