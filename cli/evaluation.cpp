#include "qpcp/cli/evaluation.hpp"

#include <fmt/core.h>
#include <numeric>

#include "qpcp/audio/reader.hpp"
#include "qpcp/cli/console.hpp"
#include "qpcp/cli/memory_check.hpp"
#include "qpcp/eval/bss_eval.hpp"
#include "qpcp/eval/framewise.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp::cli {
namespace {

/// Checks what the headers tell, and returns the channel count that all files will be given.
std::size_t check_headers(const std::vector<SourceFiles>& sources,
                          std::optional<EvalMetric> metric) {
  std::vector<std::pair<Path, AudioInfo>> files;
  for (const SourceFiles& source : sources) {
    for (const Path& file : source.references) {
      files.emplace_back(file, AudioReader({file}).info());
    }
    files.emplace_back(source.estimate, AudioReader({source.estimate}).info());
  }
  const auto& [widest, model] = *std::max_element(
      files.begin(), files.end(),
      [](const auto& a, const auto& b) { return a.second.channels < b.second.channels; });
  for (const auto& [file, info] : files) {
    if (info.rate != model.rate) {
      throw InputError(file, fmt::format("has a rate of {} Hz, but {} has {} Hz", info.rate,
                                         widest.string(), model.rate));
    }
    if (info.channels != model.channels && info.channels != 1) {
      throw InputError(file, fmt::format("has {} channels, but {} has {}", info.channels,
                                         widest.string(), model.channels));
    }
  }
  const bool downmix = metric == EvalMetric::sources && model.channels > 1;
  if (downmix) {
    say("warning: the metric sources is for mono signals, so the mean of the channels is scored");
  }
  const std::size_t channels = downmix ? 1 : model.channels;
  if (sources.size() * channels > kMaxReferenceChannels) {
    throw InputError(fmt::format("{} of {} are past the limit of {} channels in all",
                                 counted(sources.size(), "source"), counted(channels, "channel"),
                                 kMaxReferenceChannels));
  }
  require_memory(widest, 1.5 * ReferenceSet::memory(sources.size() * channels, model.frames));
  return channels;
}

/// Reads files that must all be as long as the first, or cuts them to the shortest.
class TrackReader {
 public:
  TrackReader(std::size_t channels, bool trim) : channels_(channels), trim_(trim) {}

  Signal read_sum(const std::vector<Path>& files) {
    Signal sum = read(files.front());
    for (std::size_t i = 1; i < files.size(); ++i) {
      Signal stem = read(files[i]);
      set_length(stem, length_);
      set_length(sum, length_);
      sum = mix(std::move(sum), stem);
    }
    if (is_silent(sum)) {
      say(fmt::format("warning: {} is silent, so its scores are undefined", files[0].string()));
    }
    return sum;
  }

  void cut(std::vector<Signal>& signals) const {
    for (Signal& signal : signals) {
      set_length(signal, length_);
    }
  }

 private:
  Signal read(const Path& file) {
    Signal signal = with_channels(read_audio(file), channels_);
    if (first_.empty()) {
      first_ = file;
      length_ = signal.frames();
    }
    if (signal.frames() != length_ && !trim_) {
      throw InputError(file, fmt::format("has a length of {} samples, but {} has {}; --trim cuts "
                                         "all files to the shortest",
                                         signal.frames(), first_.string(), length_));
    }
    length_ = std::min(length_, signal.frames());
    return signal;
  }

  std::size_t channels_;
  bool trim_;
  Path first_;
  std::size_t length_ = 0;
};

}  // namespace

Evaluation evaluate_track(const std::vector<SourceFiles>& sources, const EvalArguments& arguments) {
  const std::optional<EvalMetric> asked = arguments.museval ? EvalMetric::v4 : arguments.metric;
  const std::size_t channels = check_headers(sources, asked);
  TrackReader reader(channels, arguments.trim);
  std::vector<Signal> truths;
  std::vector<Signal> given;
  for (const SourceFiles& source : sources) {
    truths.push_back(reader.read_sum(source.references));
    given.push_back(reader.read_sum({source.estimate}));
  }
  reader.cut(truths);
  reader.cut(given);
  const ReferenceSet references(std::move(truths));

  Evaluation result;
  result.metric = asked.value_or(channels == 1 ? EvalMetric::sources : EvalMetric::images);
  result.sources = sources;
  result.permutation.resize(sources.size());
  std::iota(result.permutation.begin(), result.permutation.end(), 0);
  if (arguments.permute) {
    result.permutation = best_permutation(references, given);
  }
  std::vector<Signal> estimates;
  for (std::size_t source = 0; source < sources.size(); ++source) {
    result.sources[source].estimate = sources[result.permutation[source]].estimate;
    estimates.push_back(std::move(given[result.permutation[source]]));
  }

  result.scores.resize(sources.size());
  if (result.metric == EvalMetric::v4) {
    result.frames =
        bss_eval_frames(references, estimates, static_cast<std::size_t>(estimates[0].rate));
    result.frame_seconds = std::min(1.0, estimates[0].seconds());
    std::transform(result.frames.begin(), result.frames.end(), result.scores.begin(),
                   median_scores);
  } else {
    parallel_for(sources.size(), [&](std::size_t source) {
      result.scores[source] =
          bss_eval(references, source, estimates[source],
                   result.metric == EvalMetric::sources ? Criteria::sources : Criteria::images);
    });
  }
  return result;
}

}  // namespace qpcp::cli
