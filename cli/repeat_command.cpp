#include <unistd.h>
#include <cstdlib>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/running.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/io/descriptor.hpp"
#include "qpcp/io/error.hpp"
#include "runner/schedule/guarded_work.hpp"
#include "runner/schedule/repeat.hpp"

namespace qpcp::cli {
namespace {

struct RepeatArguments {
  RepeatOptions repeat;
  std::optional<Path> out;
  int jobs = available_cores();
};

void declare(CLI::App& app, RepeatArguments& arguments) {
  RepeatOptions& repeat = arguments.repeat;
  add_path(app, "folder", repeat.stored, "A run's folder; run.json and scores.csv are enough")
      ->required();
  add_path(app, "--data", repeat.data, "The dataset's folder, if it has moved");
  app.add_option("--sample", repeat.sample, "Check only this many clips")->check(number_in(1, 1e9));
  app.add_option("--seed", repeat.seed, "Chooses those clips")
      ->check(number_in(0, 1e18))
      ->capture_default_str();
  add_tolerance(app, repeat.tolerance);
  app.add_flag("--allow-commands", repeat.allow_commands, "Run the programs that the folder names");
  add_path(app, "-o,--out", arguments.out, "A new folder in which to keep the fresh results");
  add_jobs(app, arguments.jobs);
}

Path make_temporary_folder() {
  std::string path = std::filesystem::temp_directory_path() / "qpcp-repeat-XXXXXX";
  if (::mkdtemp(path.data()) == nullptr) {
    throw OutputError(path, last_system_error());
  }
  return path;
}

int repeat_command(const RepeatArguments& arguments) {
  std::optional<ScratchFolder> temporary;
  const Path out =
      arguments.out ? *arguments.out : temporary.emplace(make_temporary_folder()).path();
  Repeat repeat(arguments.repeat, {.folder = out,
                                   .jobs = arguments.jobs,
                                   .memory = available_memory(),
                                   .shard = {},
                                   .with_outputs = arguments.out.has_value()});
  say_each(arguments.repeat.allow_commands ? "running" : "not run without --allow-commands",
           repeat.commands());
  announce(repeat.run());
  const auto [table, agrees] = repeat.judge(execute_with_progress(repeat.run()));
  std::cout << to_markdown(table);
  return agrees ? kExitDone : kExitSomeFailed;
}

}  // namespace

void add_repeat_command(CommandLine& line) {
  line.add("repeat", "Compute a stored run afresh, and say whether it agrees", declare,
           repeat_command);
}

}  // namespace qpcp::cli
