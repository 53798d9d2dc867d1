#include <iostream>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "qpcp/io/folder_lock.hpp"
#include "runner/store/outputs.hpp"

namespace qpcp::cli {
namespace {

struct ReportArguments {
  std::vector<Path> folders;
  std::optional<Path> out;
};

void declare(CLI::App& app, ReportArguments& arguments) {
  add_path(app, "folders", arguments.folders, "A run's folder, or those of its shards")->required();
  add_path(app, "-o,--out", arguments.out, "Where to save (default for one folder: in place)");
}

int report_command(const ReportArguments& arguments) {
  const Path& first = arguments.folders.front();
  const bool in_place = !arguments.out && arguments.folders.size() == 1;
  std::optional<FolderLock> lock;
  if (in_place) {
    read_manifest(first);  // Locking would create a folder that is not there.
    lock.emplace(first, FolderLock::Wait::yes);
  }
  const Results results = read_results(arguments.folders);
  std::cout << markdown_tables(results.report) << std::flush;
  say_each("warning", results.report.warnings);
  say_each("error", results.failures);
  say_each("gap", results.gaps);
  if (in_place) {
    say_each("note", write_outputs(first, results.report));
  } else if (arguments.out) {
    say_each("note", save_results(*arguments.out, results));
  }
  say(in_place || arguments.out ? "See " + (arguments.out.value_or(first) / "report.html").string()
                                : "Pass --out DIR to save the merged records, tables and report.");
  return results.report.problems.empty() ? kExitDone : kExitSomeFailed;
}

}  // namespace

void add_report_command(CommandLine& line) {
  line.add("report", "Rebuild a run's tables, or merge its shards", declare, report_command);
}

}  // namespace qpcp::cli
