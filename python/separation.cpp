#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "python/arrays.hpp"
#include "python/calls.hpp"
#include "qpcp/audio/reader.hpp"
#include "qpcp/separation/recipe.hpp"
#include "runner/config/options.hpp"

namespace qpcp::python {
namespace {

/// `audio` is (1, samples, channels). Returns the parts, and warnings about the options and about
/// the audio.
nb::tuple separate_array(const Array<double, 3>& audio, int rate, const std::string& name,
                         SongRequest options, nb::handle progress, Jobs jobs) {
  const Method& method = song_method(name);
  std::vector<std::string> breaches;
  check_song_request(method, options, Caller::python, &breaches);
  try {
    require_memory("audio", song_memory_by(method, rate, audio.shape(2), audio.shape(1), options));
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(std::string("audio: ") + error.what());
  }
  SourcePair parts;
  std::vector<std::string> warnings;
  call_watched(jobs, progress, [&](const StopToken& stop, const ShareSink& sink) {
    options.progress = [&](double share) {
      if (stop.stop_requested()) {
        throw std::runtime_error("stopped");
      }
      sink(share);
    };
    parts = separate_song_by(method, std::move(to_signals(audio, rate)[0]), options, warnings);
  });
  return nb::make_tuple(to_numpy(parts.voice), to_numpy(parts.accompaniment), breaches, warnings);
}

}  // namespace

void bind_separation(nb::module_& module) {
  using namespace nb::literals;
  module.attr("MAX_CHANNELS") = kMaxChannels;
  module.attr("MIN_RATE") = kMinRate;
  module.attr("MAX_RATE") = kMaxRate;
  module.attr("DEFAULT_METHOD") = default_song_method();
  nb::class_<SongRequest>(module, "SongRequest")
      .def(nb::init<>())
      .def_rw("k", &SongRequest::k)
      .def_rw("profile", &SongRequest::profile)
      .def(
          "refine",
          [](SongRequest& options, const std::string& recipe) {
            options.recipe = Recipe::parse(recipe);
          },
          "recipe"_a);
  module.def("separate", separate_array, "audio"_a, "rate"_a, "method"_a, "options"_a,
             "progress"_a.none(), "jobs"_a.none());
}

}  // namespace qpcp::python
