#include <fmt/core.h>
#include <CLI/CLI.hpp>
#include <cmath>
#include <csignal>
#include <iostream>

#include "qpcp/cli/commands.hpp"
#include "qpcp/cli/console.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/runner/provenance.hpp"
#include "qpcp/runner/schema.hpp"

namespace qpcp::cli {
namespace {

const std::vector<std::string> kFieldNames{"real", "complex", "quaternion"};

/// Like CLI::Range, but NaN is refused too.
CLI::Validator number_in(double low, double high) {
  return {[=](const std::string& text) {
            double value = NAN;
            return CLI::detail::lexical_cast(text, value) && value >= low && value <= high
                       ? ""
                       : fmt::format("is '{}', but must be a number from {} to {}", text, low,
                                     high);
          },
          ""};
}

/// An option whose values, in the order of `names`, are those of the enumeration.
template <typename Enum, typename Target>
CLI::Option* add_choice(CLI::App& app, const std::string& flag, Target& target,
                        const std::vector<std::string>& names, const std::string& help) {
  const auto store = [&target, names](const std::string& name) {
    target = static_cast<Enum>(std::find(names.begin(), names.end(), name) - names.begin());
  };
  return app.add_option_function<std::string>(flag, store, help)->check(CLI::IsMember(names));
}

/// Paths go through strings, since reading one from a stream would stop at a space.
template <typename Target>
CLI::Option* add_path(CLI::App& app, const std::string& flag, Target& target,
                      const std::string& help) {
  const auto not_empty = [](const std::string& text) { return text.empty() ? "is empty" : ""; };
  CLI::Option* option = nullptr;
  if constexpr (std::is_same_v<Target, std::vector<Path>>) {
    option = app.add_option_function<std::vector<std::string>>(
        flag, [&target](const auto& texts) { target.assign(texts.begin(), texts.end()); }, help);
  } else {
    option = app.add_option_function<std::string>(
        flag, [&target](const std::string& text) { target = Path(text); }, help);
  }
  return option->type_name("PATH")->check(not_empty);
}

void add_jobs(CLI::App& app, int& jobs) {
  app.add_option("-j,--jobs", jobs, "Cores to use (default: all)")->check(number_in(1, 4096));
}

void add_k(CLI::App& app, double& k) {
  app.add_option("--k", k, "Sets lambda = k / sqrt(max(m, n)); larger is sparser")
      ->check(number_in(1e-6, 1000))
      ->capture_default_str();
}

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

void declare(CLI::App& app, DemoArguments& arguments) {
  CLI::Option* out =
      add_path(app, "-o,--out", arguments.run.out, "The run's folder (default: runs/demo)");
  add_path(app, "--export", arguments.export_folder, "Only write the songs here, as WAV files")
      ->excludes(out);
  add_jobs(app, arguments.run.jobs);
}

void declare(CLI::App& app, ReportArguments& arguments) {
  add_path(app, "folders", arguments.folders, "A run's folder, or those of its shards")->required();
  add_path(app, "-o,--out", arguments.out, "Where to save (default for one folder: in place)");
}

void declare(CLI::App& app, CompareArguments& arguments) {
  add_path(app, "a", arguments.a, "A run's folder")->required();
  add_path(app, "b", arguments.b, "Another run's folder")->required();
  app.add_option("--tolerance", arguments.tolerance,
                 "Exit with 1 if a score differs by more, in dB")
      ->check(number_in(0, 1e6))
      ->capture_default_str();
}

void declare(CLI::App& app, SeparateArguments& arguments) {
  SongOptions& song = arguments.song;
  add_path(app, "file", arguments.file, "The song")->required();
  add_path(app, "-o,--out", arguments.out, "For vocals.wav and accompaniment.wav")->required();
  add_choice<Field>(app, "--method", song.method, kFieldNames, "The kind of PCP")
      ->default_str(kFieldNames[static_cast<std::size_t>(song.method)]);
  add_k(app, song.k);
  app.add_option("--refine", arguments.recipe,
                 "none, best, or any of binary, soft, low-cut[=HZ], harmonic, gate joined by +")
      ->capture_default_str();
  add_choice<Profile>(app, "--profile", song.profile, {"exact", "fast"}, "The solver's accuracy")
      ->default_str("fast");
  add_jobs(app, arguments.jobs);
}

void declare(CLI::App& app, EvalArguments& arguments) {
  add_path(app, "-r,--reference", arguments.references,
           "True sources: files, a folder of them, or a folder of songs")
      ->required();
  add_path(app, "-e,--estimate", arguments.estimates, "Their estimates, likewise")->required();
  add_choice<EvalMetric>(app, "--metric", arguments.metric, {"sources", "images", "v4"},
                         "Default: sources for mono, otherwise images");
  app.add_flag("--permute", arguments.permute, "Assign estimates so that the mean SIR is best");
  app.add_flag("--trim", arguments.trim, "Cut all files to the shortest");
  app.add_flag("--json", arguments.json, "Print JSON instead of a table");
  add_path(app, "--museval", arguments.museval,
           "Also write v4 frames in museval's format to this file (for many songs, folder)");
  add_jobs(app, arguments.jobs);
}

void declare(CLI::App& app, DecomposeArguments& arguments) {
  PcpOptions& solver = arguments.solver;
  add_path(app, "file", arguments.file, "An m×n matrix, or m×n×4 for quaternions, as .npy")
      ->required();
  add_path(app, "-o,--out", arguments.out, "For low_rank.npy and sparse.npy")->required();
  add_choice<Field>(app, "--field", arguments.field, kFieldNames, "Default: that of the array");
  add_k(app, solver.k);
  app.add_option("--lambda", solver.lambda, "The weight of the sparse part")->excludes("--k");
  app.add_option("--rho", solver.rho, "The penalty's growth each round")->capture_default_str();
  app.add_option("--tolerance", solver.tolerance, "On the relative residual")
      ->capture_default_str();
  app.add_option("--max-iterations", solver.max_iterations, "Exit with 1 if this is reached")
      ->capture_default_str();
  add_jobs(app, arguments.jobs);
}

/// Adds a subcommand that, once everything has been parsed, becomes `chosen`.
template <typename Arguments>
void add_command(CLI::App& app, const std::string& name, const std::string& help,
                 int (*command)(const Arguments&), std::function<int()>& chosen) {
  const auto arguments = std::make_shared<Arguments>();
  CLI::App* subcommand = app.add_subcommand(name, help);
  declare(*subcommand, *arguments);
  subcommand->callback([=, &chosen] { chosen = [=] { return command(*arguments); }; });
}

int print_schema() {
  std::cout << config_schema_text();
  return kExitDone;
}

int parse_and_run(int argc, char** argv) {
  CLI::App app(
      "Singing-voice separation by real, complex and quaternionic principal component pursuit",
      "qpcp");
  app.set_version_flag("--version", "qpcp " + version_text());
  app.footer("Exit status: 0 done, 1 some work failed, 2 bad usage or input.");
  app.require_subcommand(0, 1);
  std::function<int()> chosen = [&] {
    say(app.help());
    return kExitBadInput;
  };
  add_command(app, "run", "Run an experiment, or resume it", run_command, chosen);
  add_command(app, "demo", "Run all three methods on synthetic songs", demo_command, chosen);
  add_command(app, "report", "Rebuild a run's tables, or merge its shards", report_command, chosen);
  add_command(app, "compare", "Show how two runs' scores differ", compare_command, chosen);
  add_command(app, "separate", "Split a song into vocals and accompaniment", separate_command,
              chosen);
  add_command(app, "eval", "Score estimates with BSS Eval", eval_command, chosen);
  add_command(app, "decompose", "Split a matrix into low-rank and sparse parts", decompose_command,
              chosen);
  app.add_subcommand("schema", "Print the JSON Schema of configs")->callback([&] {
    chosen = print_schema;
  });
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? kExitDone : kExitBadInput;
  }
  const int status = chosen();
  if (!std::cout.flush()) {
    throw OutputError("standard output", "the write failed");
  }
  return status;
}

int fail(const char* cause, int status) {
  std::cerr << "qpcp: " << cause << '\n';
  return status;
}

}  // namespace
}  // namespace qpcp::cli

int main(int argc, char** argv) {
  namespace cli = qpcp::cli;
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size then fails the write, as a full disk does.
  try {
    return cli::parse_and_run(argc, argv);
  } catch (const qpcp::InputError& error) {
    return cli::fail(error.what(), cli::kExitBadInput);
  } catch (const std::invalid_argument& error) {
    return cli::fail(error.what(), cli::kExitBadInput);
  } catch (const std::bad_alloc&) {
    return cli::fail("ran out of memory", cli::kExitSomeFailed);
  } catch (const std::exception& error) {
    return cli::fail(error.what(), cli::kExitSomeFailed);
  }
}
