#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "eval/scoring/eval_output.hpp"
#include "python/arrays.hpp"
#include "python/calls.hpp"

namespace qpcp::python {
namespace {

/// (sources, samples, channels)
using Sources = Array<double, 3>;

using Paths = std::vector<std::filesystem::path>;

/// The figures, as (4, sources, frames) for SDR, ISR, SIR and SAR; and each source's estimate.
nb::tuple score_frames(const Sources& references, const Sources& estimates, Measure measure,
                       bool permute, const std::vector<std::pair<std::size_t, std::size_t>>& bounds,
                       Jobs jobs) {
  const std::size_t channels = references.shape(0) * references.shape(2);
  require_memory("the references", ReferenceSet::memory(channels, references.shape(1)) +
                                       static_cast<double>(estimates.nbytes()));
  std::vector<Frame> frames;
  frames.reserve(bounds.size());
  for (const auto& [start, stop] : bounds) {
    frames.push_back({start, stop - start});
  }
  std::vector<SourceScores> scored;
  call_released(jobs, [&] {
    scored = Scorer(to_signals(references), measure, permute).score(to_signals(estimates), frames);
  });
  std::vector<double> figures;
  for (const auto figure : {&Scores::sdr, &Scores::isr, &Scores::sir, &Scores::sar}) {
    for (const SourceScores& source : scored) {
      for (const Scores& frame : frames.empty() ? std::vector{source.scores} : source.frames) {
        figures.push_back(frame.*figure);
      }
    }
  }
  std::vector<std::size_t> order(scored.size());
  std::ranges::transform(scored, order.begin(), &SourceScores::estimate);
  return nb::make_tuple(
      to_numpy(std::move(figures), {4, scored.size(), std::max<std::size_t>(frames.size(), 1)}),
      order);
}

/// The JSON text, the notes and the warnings. The map is in its file if there is one.
nb::tuple evaluate_files(const Paths& references, const Paths& estimates,
                         std::optional<Measure> metric,
                         const std::optional<std::filesystem::path>& map_file,
                         const std::string& map_text, std::array<bool, 4> flags,
                         std::optional<std::pair<double, double>> excerpt, Jobs jobs) {
  const auto [permute, trim, align, strict] = flags;
  const EvalOptions options{
      metric,
      permute,
      trim,
      align,
      strict,
      parse_source_map(map_file ? read_source_map(*map_file) : parse_json(map_text)),
      excerpt ? std::optional(Excerpt{excerpt->first, excerpt->second}) : std::nullopt};
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  const Remarks remark = [&](Remark level, const std::string& text) {
    (level == Remark::note ? notes : warnings).push_back(text);
  };
  Json result;
  call_released(jobs, [&] {
    if (!are_many_songs(references, estimates)) {
      result = evaluation_json(evaluate_track(track_files(references, estimates), options, remark));
      return;
    }
    TrackSummary summary;
    evaluate_tracks(
        references[0], estimates[0], options, remark,
        [&](const ListedTrack& track, const Evaluation& scores) {
          summary.add(track.name, scores);
          const nb::gil_scoped_acquire acquire;
          check_signals();
        },
        [&](const std::string& name, const std::string& cause) {
          warnings.push_back(name + " failed: " + cause);
          summary.add_failure(name);
        });
    result = summary.json();
  });
  return nb::make_tuple(to_text(result), decoded_lines(notes), decoded_lines(warnings));
}

}  // namespace

void bind_scoring(nb::module_& module) {
  using namespace nb::literals;
  module.attr("MAX_REFERENCE_CHANNELS") = kMaxReferenceChannels;
  bind_enum<Measure>(module, "Measure").value("v4_sources", Measure::v4_sources);
  module.def("score_frames", score_frames, "references"_a, "estimates"_a, "measure"_a, "permute"_a,
             "bounds"_a, "jobs"_a.none());
  module.def("evaluate_files", evaluate_files, "references"_a, "estimates"_a, "metric"_a.none(),
             "map_file"_a.none(), "map_text"_a, "flags"_a, "excerpt"_a.none(), "jobs"_a.none());
}

}  // namespace qpcp::python
