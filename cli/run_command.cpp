#include <fmt/format.h>
#include <unistd.h>
#include <charconv>
#include <csignal>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "generated/demo_config.hpp"
#include "qpcp/audio/encoder.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "runner/config/config.hpp"
#include "runner/schedule/run.hpp"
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
};

void declare(CLI::App& app, RunArguments& arguments) {
  add_path(app, "config", arguments.config, "The experiment's JSON file")->required();
  add_path(app, "--data", arguments.data, "The dataset's folder, instead of dataset.root");
  add_path(app, "-o,--out", arguments.out, "The run's folder (default: runs/CONFIG)");
  add_jobs(app, arguments.jobs);
  app.add_option("--memory", arguments.memory_gb, "GB to fit in (default: what is available)")
      ->check(number_in(0.001, 1e6));
  app.add_option("--shard", arguments.shard, "Do only every Nth clip from the Ith, I from 1 to N")
      ->type_name("I/N");
  app.add_flag("--dry-run", arguments.dry_run, "Check the config and all files, and list the work");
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

void announce(const Run& run, const RunOptions& options) {
  say_each("note", run.notes());
  std::size_t clips = 0;
  std::size_t busy_clips = 0;
  std::size_t saved = 0;
  std::size_t pending = 0;
  for (std::size_t clip = 0; clip < run.clips().size(); ++clip) {
    clips += options.shard.has(clip) ? 1 : 0;
    busy_clips += run.pending(clip).empty() ? 0 : 1;
    pending += run.pending(clip).size();
    for (const Task& task : run.clips()[clip].tasks) {
      saved += task.problem.empty() ? 1 : 0;
    }
  }
  say(fmt::format("{}: {} to compute, {} already in {}", counted(clips, "clip"),
                  counted(pending, "result"), saved - pending, options.folder.string()));
  const auto cores = static_cast<std::size_t>(std::min(options.jobs, available_cores()));
  if (run.clips_at_once() < std::min(cores, busy_clips)) {
    say(fmt::format("Memory fits only {} at a time: each needs up to {} of {}.",
                    counted(run.clips_at_once(), "clip"), format_bytes(run.memory_per_clip()),
                    format_bytes(options.memory)));
  }
}

int list_work(Run& run) {
  run.check_audio();
  int status = kExitDone;
  for (std::size_t clip = 0; clip < run.clips().size(); ++clip) {
    const ClipPlan& plan = run.clips()[clip];
    const std::vector<Task*>& pending = run.pending(clip);
    for (const Task& task : plan.tasks) {
      const bool waiting = std::find(pending.begin(), pending.end(), &task) != pending.end();
      const bool bad = !task.problem.empty();
      std::cout << fmt::format("{}\t{}\t{}{}\n", bad ? "bad" : (waiting ? "to do" : "done"),
                               plan.clip.name, task.variant->label(),
                               bad ? '\t' + printable(task.problem) : "");
      status = bad ? kExitSomeFailed : status;
    }
  }
  return status;
}

int run_experiment(const Json& config, const RunArguments& arguments, const Path& default_folder) {
  const RunOptions options{arguments.out.value_or(default_folder), arguments.jobs,
                           arguments.memory_gb ? *arguments.memory_gb * 1e9 : available_memory(),
                           parse_shard(arguments.shard)};
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(signal, stop_on_signal) == SIG_IGN && signal == SIGHUP) {
      std::signal(signal, SIG_IGN);  // As nohup asked.
    }
  }
  const Stopwatch watch;
  Run run(config, options);
  announce(run, options);
  if (arguments.dry_run) {
    return list_work(run);
  }
  const Results results = [&] {
    ProgressBar bar;
    return run.execute([&](double share) { bar.update(share); });
  }();
  std::cout << markdown_tables(results.report) << std::flush;
  say_each("warning", results.report.warnings);
  say_each("error", results.failures);
  say(fmt::format("Finished in {}: see {}", format_duration(watch.seconds()),
                  (options.folder / "report.html").string()));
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
  return run_experiment(load_config(arguments.config, arguments.data), arguments,
                        "runs" / arguments.config.stem());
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
}

}  // namespace qpcp::cli
