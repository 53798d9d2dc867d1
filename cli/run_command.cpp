#include <fmt/format.h>
#include <unistd.h>
#include <charconv>
#include <csignal>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/running.hpp"
#include "generated/demo_config.hpp"
#include "qpcp/audio/encoder.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "runner/config/config.hpp"
#include "runner/store/outputs.hpp"

namespace qpcp::cli {
namespace {

struct RunArguments {
  Path config;
  std::optional<Path> data;
  std::optional<Path> out;
  int jobs = available_cores();
  std::optional<double> memory_gb;
  std::string shard = "1/1";
  bool dry_run = false;
  bool only_tuning = false;
  std::optional<Path> tuning_folder;
  std::size_t repeats = 0;
};

void declare_config(CLI::App& app, RunArguments& arguments) {
  add_path(app, "config", arguments.config, "The experiment's JSON file")->required();
  add_path(app, "--data", arguments.data, "The dataset's folder, instead of dataset.root");
}

void declare(CLI::App& app, RunArguments& arguments) {
  declare_config(app, arguments);
  add_path(app, "-o,--out", arguments.out, "The run's folder (default: runs/CONFIG)");
  add_jobs(app, arguments.jobs);
  app.add_option("--memory", arguments.memory_gb, "GB to fit in (default: what is available)")
      ->check(number_in(0.001, 1e6));
  app.add_option("--shard", arguments.shard, "Do only every Nth clip from the Ith, I from 1 to N")
      ->type_name("I/N");
  app.add_flag("--dry-run", arguments.dry_run, "Check the config and all files, and list the work");
  app.add_flag("--only-tuning", arguments.only_tuning,
               "Only compute the records of the tuning clips; with --shard, of that part of them");
  add_path(app, "--tuning-folder", arguments.tuning_folder,
           "The folder with the tuning's records (default: the run's)");
}

void declare_timing(CLI::App& app, RunArguments& arguments) {
  declare_config(app, arguments);
  add_path(app, "-o,--out", arguments.out, "Where to save (default: runs/CONFIG-times)");
  app.add_option("--repeats", arguments.repeats, "Samples of each separation, after a warm-up")
      ->check(number_in(1, 1000))
      ->default_val(5);
  app.add_option("-j,--jobs", arguments.jobs, "Cores for each separation")
      ->check(number_in(1, 4096))
      ->default_val(1);
}

struct DemoArguments {
  RunArguments run;
  std::optional<Path> export_folder;
};

void declare(CLI::App& app, DemoArguments& arguments) {
  CLI::Option* out =
      add_path(app, "-o,--out", arguments.run.out, "The run's folder (default: runs/demo)");
  add_path(app, "--export", arguments.export_folder, "Only write the songs here, as WAV files")
      ->excludes(out);
  add_jobs(app, arguments.run.jobs);
}

Shard parse_shard(const std::string& text) {
  const auto number = [](std::string_view digits) {
    std::size_t value = 0;
    const char* end = digits.data() + digits.size();
    return std::from_chars(digits.data(), end, value).ptr == end ? value : 0;
  };
  const std::size_t slash = text.find('/');
  const Shard shard{number(text.substr(0, slash)), number(text.substr(slash + 1))};
  if (slash == std::string::npos || shard.index < 1 || shard.index > shard.count) {
    throw InputError(
        fmt::format("--shard is '{}', but must be I/N with I from 1 to N", printable(text)));
  }
  return shard;
}

/// Every write is atomic, so there is nothing to clean up: say so, and die of the signal.
void stop_on_signal(int signal) {
  constexpr std::string_view kMessage =
      "\nInterrupted. Finished results are saved; run the same command to resume.\n";
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, kMessage.data(), kMessage.size());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

/// Returns whether all of it can be done.
bool list_work(Batch* batch) {
  if (batch == nullptr) {
    return true;
  }
  batch->check_audio();
  bool possible = true;
  for (std::size_t clip = 0; clip < batch->clips().size(); ++clip) {
    const ClipPlan& plan = batch->clips()[clip];
    const std::vector<Task*>& pending = batch->pending(clip);
    for (const Task& task : plan.tasks) {
      const bool waiting = std::find(pending.begin(), pending.end(), &task) != pending.end();
      const bool bad = !task.problem.empty();
      const bool unchosen = task.variant->tuned && task.variant->point.empty();
      std::cout << fmt::format("{}\t{}\t{}{}{}\n", bad ? "bad" : (waiting ? "to do" : "done"),
                               plan.clip.name, task.variant->label(),
                               unchosen ? ", at its best point" : "",
                               bad ? '\t' + printable(task.problem) : "");
      possible = possible && !bad;
    }
  }
  return possible;
}

int run_experiment(const Json& config, const RunArguments& arguments, const Path& default_folder) {
  const RunOptions options{
      .folder = arguments.out.value_or(default_folder),
      .jobs = arguments.jobs,
      .memory = arguments.memory_gb ? *arguments.memory_gb * 1e9 : available_memory(),
      .shard = parse_shard(arguments.shard),
      .repeats = arguments.repeats,
      .only_tuning = arguments.only_tuning,
      .tuning_folder = arguments.tuning_folder};
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {  // Timing does not resume.
    if (std::signal(signal, options.repeats == 0 ? stop_on_signal : SIG_DFL) == SIG_IGN &&
        signal == SIGHUP) {
      std::signal(signal, SIG_IGN);  // As nohup asked.
    }
  }
  const Stopwatch watch;
  Run run(make_experiment(config), options);
  announce(run);
  if (arguments.dry_run) {
    const bool can_tune = list_work(run.tuning());
    return list_work(run.test()) && can_tune ? kExitDone : kExitSomeFailed;
  }
  const Results results = execute_with_progress(run);
  if (!options.only_tuning) {
    std::cout << markdown_tables(results.report) << std::flush;
  }
  say_each("warning", results.report.warnings);
  say_each("error", results.failures);
  say(fmt::format("Finished in {}{}", format_duration(watch.seconds()),
                  options.only_tuning ? "" : ": see " + (options.folder / "report.html").string()));
  return results.failures.empty() ? kExitDone : kExitSomeFailed;
}

void export_songs(const Experiment& experiment, const Path& root) {
  for (const Clip& clip : find_clips(experiment.dataset)) {
    const Recording song = load_clip(clip, {});
    const Path folder = root / clip.name;
    make_folder(folder);
    write_atomically(folder / "mixture.wav", encode_wav(song.mixture));
    write_atomically(folder / "vocals.wav", encode_wav(song.sources.voice));
    write_atomically(folder / "accompaniment.wav", encode_wav(song.sources.accompaniment));
    std::cout << folder.string() << '\n';
  }
}

int run_command(const RunArguments& arguments) {
  return run_experiment(
      load_config(arguments.config, arguments.data), arguments,
      "runs" / arguments.config.stem().concat(arguments.repeats > 0 ? "-times" : ""));
}

int demo_command(const DemoArguments& arguments) {
  const Json config = resolve_config(parse_json(generated::kDemoConfig));
  if (arguments.export_folder) {
    export_songs(make_experiment(config), *arguments.export_folder);
    return kExitDone;
  }
  return run_experiment(config, arguments.run, "runs/demo");
}

}  // namespace

void add_run_commands(CommandLine& line) {
  line.add("run", "Run an experiment, or resume it", declare, run_command);
  line.add("demo", "Run all three methods on synthetic songs", declare, demo_command);
  line.add("time", "Time an experiment's methods, with repeats and intervals", declare_timing,
           run_command);
}

}  // namespace qpcp::cli
