#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "python/calls.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/tables/csv.hpp"
#include "runner/config/config.hpp"
#include "runner/schedule/run.hpp"
#include "runner/store/outputs.hpp"

namespace qpcp::python {
namespace {

using Path = std::filesystem::path;

/// The config is the JSON `text` if there is any, and otherwise in `file`.
nb::dict run_config(const std::optional<Path>& file, const std::optional<std::string>& text,
                    const std::optional<Path>& data, const Path& out, std::optional<double> memory,
                    std::pair<std::size_t, std::size_t> shard, nb::handle progress, Jobs jobs) {
  RunOptions options{out, jobs.value_or(available_cores()), memory.value_or(available_memory()),
                     Shard{shard.first, shard.second}};
  Results results;
  std::vector<std::string> warnings;
  call_watched({}, progress, [&](const StopToken& stop, const ShareSink& sink) {
    options.stop = stop;
    const Json config =
        text ? locate_config(parse_json(*text), std::filesystem::current_path(), data)
             : load_config(file.value_or(""), data);
    Run run(config, options);
    results = run.execute(sink);
    warnings = run.notes();
  });
  std::ranges::copy(results.report.warnings, std::back_inserter(warnings));
  nb::dict fields;
  fields["csv"] = csv_files(results.report);
  fields["markdown"] = markdown_tables(results.report);
  fields["warnings"] = decoded_lines(warnings);
  fields["failures"] = decoded_lines(results.failures);
  return fields;
}

}  // namespace

void bind_runner(nb::module_& module) {
  using namespace nb::literals;
  module.attr("TEXT_COLUMNS") =
      std::vector<std::string_view>(kCsvTextColumns.begin(), kCsvTextColumns.end());
  module.def("run", run_config, "file"_a.none(), "text"_a.none(), "data"_a.none(), "out"_a,
             "memory"_a.none(), "shard"_a, "progress"_a.none(), "jobs"_a.none());
}

}  // namespace qpcp::python
