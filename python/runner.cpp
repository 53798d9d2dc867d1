#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "python/arrays.hpp"
#include "python/calls.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/tables/csv.hpp"
#include "runner/config/config.hpp"
#include "runner/schedule/run.hpp"
#include "runner/store/outputs.hpp"

namespace qpcp::python {
namespace {

using Path = std::filesystem::path;

/// A config's file, or else its JSON text; and any folder in place of dataset.root.
using ConfigSource =
    std::tuple<std::optional<Path>, std::optional<std::string>, std::optional<Path>>;

Experiment read_experiment(const ConfigSource& source) {
  const auto& [file, text, data] = source;
  return make_experiment(
      text ? locate_config(parse_json(*text), std::filesystem::current_path(), data)
           : load_config(file.value_or(""), data));
}

/// `call` takes a mixture, its rate and the keyword arguments as JSON. It gives the seconds that
/// the user's function took, its stems as (1, samples, channels), and the text of any failure.
UserFunction user_function(nb::handle call, Errands& errands) {
  return [call, &errands](const Signal& mixture, const Json& arguments) {
    FunctionOutput output;
    std::string failure;
    const bool ran = errands.ask([&] {
      const nb::object answer = call(to_numpy(mixture), mixture.rate, arguments.dump());
      output.seconds = nb::cast<double>(answer[0]);
      for (const auto& [name, stem] :
           nb::cast<std::map<std::string, Array<double, 3>>>(answer[1])) {
        output.stems[name] = std::move(to_signals(stem, mixture.rate)[0]);
      }
      failure = nb::cast<std::string>(answer[2]);
    });
    if (!ran || !failure.empty()) {
      throw InputError(ran ? failure : "was interrupted");
    }
    return output;
  };
}

/// `functions` has the callables by their places in the config's `methods`.
nb::dict run_config(const ConfigSource& source, const std::map<std::size_t, nb::handle>& functions,
                    const Path& out, std::optional<double> memory,
                    std::pair<std::size_t, std::size_t> shard, std::size_t repeats,
                    nb::handle progress, Jobs jobs) {
  RunOptions options{.folder = out,
                     .jobs = jobs.value_or(available_cores()),
                     .memory = memory.value_or(available_memory()),
                     .shard = {shard.first, shard.second},
                     .repeats = repeats};
  Results results;
  std::vector<std::string> warnings;
  Errands errands;
  const auto work = [&](const StopToken& stop, const ShareSink& sink) {
    options.stop = stop;
    Experiment experiment = read_experiment(source);
    for (VariantPlan& variant : experiment.variants) {
      if (functions.contains(variant.entry)) {
        variant.setup.function = user_function(functions.at(variant.entry), errands);
      }
    }
    Run run(std::move(experiment), options);
    warnings = run.notes();
    results = run.execute(sink);
  };
  call_watched({}, progress, work, errands);
  std::ranges::copy(results.report.warnings, std::back_inserter(warnings));
  nb::dict fields;
  fields["csv"] = csv_files(results.report);
  fields["markdown"] = markdown_tables(results.report);
  fields["warnings"] = decoded_lines(warnings);
  fields["failures"] = decoded_lines(results.failures);
  return fields;
}

/// A config's clips, to be loaded one by one.
class ClipList {
 public:
  explicit ClipList(const ConfigSource& source)
      : experiment_(read_experiment(source)), clips_(find_clips(experiment_.dataset)) {}

  [[nodiscard]] std::size_t size() const { return clips_.size(); }

  [[nodiscard]] nb::tuple load(std::size_t index) const {
    const Clip& clip = clips_.at(index);
    Recording recording;
    call_released({}, [&] { recording = load_clip(clip, experiment_.load); });
    const auto& [mixture, sources, warnings] = recording;
    return nb::make_tuple(clip.name, mixture.rate, to_numpy(mixture), to_numpy(sources.voice),
                          to_numpy(sources.accompaniment),
                          experiment_.tuning && matches_any(experiment_.tuning->clips, clip.name),
                          decoded_lines(warnings));
  }

 private:
  Experiment experiment_;
  std::vector<Clip> clips_;
};

}  // namespace

void bind_runner(nb::module_& module) {
  using namespace nb::literals;
  module.attr("TEXT_COLUMNS") =
      std::vector<std::string_view>(kCsvTextColumns.begin(), kCsvTextColumns.end());
  module.def("run", run_config, "source"_a, "functions"_a, "out"_a, "memory"_a.none(), "shard"_a,
             "repeats"_a, "progress"_a.none(), "jobs"_a.none());
  nb::class_<ClipList>(module, "ClipList")
      .def(nb::init<const ConfigSource&>())
      .def("__len__", &ClipList::size)
      .def("load", &ClipList::load);
}

}  // namespace qpcp::python
