#include "datasets/plausibility.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

namespace qpcp {
namespace {

double in_decibels(double ratio) {
  return 10 * std::log10(ratio);
}

/// Whether the estimates divide their references' sum among them, as masks do. Their levels then
/// show how good they are, and no slip.
bool add_up(const SourceGroup& group) {
  Signal sum = silence(group[0].reference.rate, group[0].reference.channels.size(),
                       group[0].reference.frames());
  for (const TrackSource& source : group) {
    sum = mix(std::move(sum), source.reference);
  }
  const double whole = energy(sum);
  for (const TrackSource& source : group) {
    sum = mix(std::move(sum), source.estimate, -1);
  }
  return energy(sum) < whole / 10 && std::ranges::none_of(group, &TrackSource::derived);
}

/// A poor estimate has the wrong energy too: its reference's times their likeness if its gain is
/// the best, and over their likeness if it is the mixture. Only a level well outside those is odd.
void warn_of_level(const SourceGroup& group, const TrackSource& source, const Remarks& remark) {
  constexpr double kMarginDecibels = 5;
  const double level = in_decibels(energy(source.estimate) / energy(source.reference));
  if (std::isfinite(level) && std::abs(level) > kMarginDecibels &&
      std::abs(level) + in_decibels(likeness(source.reference, source.estimate)) >
          kMarginDecibels &&
      !add_up(group)) {
    remark(
        Remark::warning,
        fmt::format("estimates: the level of {} is {:.0f} dB {} its reference's. It is scored as "
                    "it is, which lowers global SDR and, as an image, SDR and ISR",
                    source.estimate_origin.names, std::abs(level), level > 0 ? "above" : "below"));
  }
}

void warn_of_mono(const TrackSource& source, const Remarks& remark) {
  if (!is_mono(source.estimate) || is_mono(source.reference) || is_silent(source.estimate)) {
    return;
  }
  const auto like = [&](std::size_t channel) {
    return likeness({0, {source.reference.channels[channel]}}, {0, {source.estimate.channels[0]}});
  };
  const double left = like(0);
  const double right = like(1);
  remark(
      Remark::warning,
      fmt::format("estimates: {} is mono, and is scored against both channels of its reference{}",
                  source.estimate_origin.names,
                  std::min(left, right) < std::max(left, right) / 10
                      ? fmt::format(". It matches only the {} channel; for a karaoke file, use a "
                                    "run with the layout mir1k or ikala",
                                    left > right ? "left" : "right")
                      : ""));
}

}  // namespace

void warn_of_odd_estimates(const std::vector<SourceGroup>& groups, const Remarks& remark) {
  std::vector<const TrackSource*> earlier;
  for (const SourceGroup& group : groups) {
    for (const TrackSource& source : group) {
      if (!source.reported || source.derived) {
        continue;
      }
      warn_of_level(group, source, remark);
      warn_of_mono(source, remark);
      for (const TrackSource* other : earlier) {
        if (other->estimate.channels == source.estimate.channels &&
            other->estimate_files != source.estimate_files && !is_silent(source.estimate)) {
          remark(Remark::warning,
                 fmt::format("estimates: {} and {} are identical", other->estimate_origin.names,
                             source.estimate_origin.names));
        }
      }
      earlier.push_back(&source);
    }
  }
}

void warn_of_like_channels(const SourcePair& channels, const Remarks& remark) {
  // A voice and its accompaniment correlate by a few percent.
  constexpr double kMostCorrelation = 0.5;
  if (std::sqrt(likeness(channels.voice, channels.accompaniment)) > kMostCorrelation) {
    remark(Remark::warning,
           "the two channels are nearly the same, as in an ordinary stereo mix, so they are not "
           "the accompaniment and the voice, and the scores mean nothing");
  }
}

}  // namespace qpcp
