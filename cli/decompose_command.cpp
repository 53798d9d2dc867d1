#include <fmt/format.h>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/memory_check.hpp"
#include "datasets/matrices/problem.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/separation/progress.hpp"
#include "qpcp/solver/decompose.hpp"
#include "runner/config/options.hpp"
#include "runner/methods/solve_doubts.hpp"
#include "runner/store/record.hpp"

namespace qpcp {

Spellings<DecimalMark> spellings(DecimalMark /*type*/) {
  return {{DecimalMark::point, "point"}, {DecimalMark::comma, "comma"}};
}

}  // namespace qpcp

namespace qpcp::cli {
namespace {

struct DecomposeArguments {
  Path file;
  Path out;
  ProblemOptions problem;
  SolveRequest solve;
  int jobs = available_cores();
};

void declare_reading(CLI::App& app, ProblemOptions& problem) {
  add_choice<Field>(app, "--field", problem.field, "Default: that of the array");
  app.add_option("--missing", problem.missing, "Marks a gap, which the low-rank part fills")
      ->type_name("nan|VALUE")
      ->allow_extra_args(false)
      ->check(CLI::Number.description(""));
  app.add_option("--axes", problem.axes,
                 "A letter for each axis: height, width, colour, time; such as hwc or thw");
  ArrayFileOptions& file = problem.file;
  app.add_option("--variable", file.variable, "The array to take from a .mat file");
  app.add_option("--header-lines", file.header_lines, "Lines above a CSV file's numbers")
      ->check(number_in(0, 1e9));
  app.add_option("--label-columns", file.label_columns, "Columns left of a CSV file's numbers")
      ->check(number_in(0, 1e9));
  add_choice<DecimalMark>(app, "--decimal", file.decimal, "A CSV file's decimal mark");
}

/// An option that is a number, or `auto`.
CLI::Option* add_number_or_auto(CLI::App& app, const std::string& name,
                                std::optional<double>& number, bool& automatic,
                                const std::string& help) {
  const auto store = [&number, &automatic](const std::string& text) {
    automatic = text == "auto";
    number = automatic ? std::nullopt : std::optional(std::strtod(text.c_str(), nullptr));
  };
  return app.add_option_function<std::string>(name, store, help)
      ->check((CLI::IsMember({"auto"}) | CLI::Number).description(""));
}

void declare(CLI::App& app, DecomposeArguments& arguments) {
  add_path(app, "file", arguments.file,
           "A matrix, a colour image or a stack of frames, as .npy, .mat or CSV")
      ->required();
  add_path(app, "-o,--out", arguments.out, "For low_rank.npy and sparse.npy")->required();
  declare_reading(app, arguments.problem);
  SolveRequest& solve = arguments.solve;
  add_number_or_auto(app, "--k", solve.k, solve.chooses_k, kHelpOnK)
      ->type_name("auto|K")
      ->default_str(fmt::to_string(PcpOptions{}.k));
  app.add_option("--lambda", solve.lambda, "The weight of the sparse part");
  add_choice<Profile>(app, "--profile", solve.profile,
                      "Default: optimal. The others are the paper's loop, which stops short of it");
  app.add_option("--gap", solve.gap, "The relative duality gap to prove (default: 1e-5)");
  add_number_or_auto(app, "--noise", solve.noise, solve.estimates_noise,
                     "The standard deviation of dense noise to leave out")
      ->type_name("auto|SIGMA");
  app.add_flag("--refit", solve.refits,
               "Undoes the shrinking of the low-rank part that --noise brings");
  app.add_option("--rho", solve.rho, "Takes the paper's loop, with this growth of the penalty");
  app.add_option("--tolerance", solve.tolerance, "On the relative residual (default: 1e-7)");
  add_choice<Precision>(
      app, "--precision", solve.precision,
      "Default: double, or mixed for over 100,000 entries. Single takes the paper's loop");
  app.add_option("--max-iterations", solve.max_iterations,
                 "Exit with 1 if this is reached (default: 5000, or 1000 in the paper's loop)");
  add_jobs(app, arguments.jobs);
}

void report_choices(const SolveRequest& request, const PcpSummary& summary) {
  if (request.estimates_noise) {
    say(fmt::format("note: estimated the noise's standard deviation, as with --noise {:.4g}",
                    summary.noise));
  }
  if (request.chooses_k) {
    say(fmt::format(
        "note: of {} values, k = {} best predicted a hidden tenth of the entries, as with --k {}",
        summary.k_search.size(), summary.k, summary.k));
  }
  if (request.refits && !summary.refit) {
    say("note: without noise the low-rank part is not shrunk, so --refit changed nothing");
  }
}

Json summary_with_choices(const PcpSummary& summary) {
  Json json = summary_json(summary);
  for (const auto& [k, error] : summary.k_search) {
    json["k_search"].push_back({{"k", k}, {"error", error}});
  }
  if (summary.refit) {
    json["refit"] = {{"rounds", summary.refit->rounds}, {"sparsity", summary.refit->sparsity}};
  }
  return json;
}

/// Parts in another format, which an earlier call left beside its summary, would pass for the new.
void remove_stale_parts(const DecomposeArguments& arguments, const std::vector<Path>& fresh) {
  std::error_code ignored;
  const Path summary = arguments.out / "summary.json";
  if (!fs::is_regular_file(summary, ignored) ||
      read_file(summary).find("\"primal_residual\"") == std::string::npos) {
    return;
  }
  for (const char* name : {"low_rank.csv", "sparse.csv", "low_rank.mat", "sparse.mat"}) {
    if (const Path file = arguments.out / name; file.extension() != fresh.back().extension() &&
                                                !fs::equivalent(file, arguments.file, ignored) &&
                                                fs::remove(file, ignored)) {
      say(fmt::format("note: removed {}, which was of an earlier input", printable(file.string())));
    }
  }
}

/// Prints how a solve ended, after any reasons to doubt its parts. Returns whether it did what the
/// options asked for.
bool report_solve(const Problem& problem, const PcpSummary& summary, const PcpOptions& options) {
  using Cause = SolveDoubt::Cause;
  const auto locate = [&](std::size_t row, std::size_t col) { return problem.locate(row, col); };
  for (const auto& [cause, text] : doubts_about(summary, options, Caller::command, locate)) {
    say((cause == Cause::data || cause == Cause::outlier ? "note: " : "warning: ") + text);
  }
  const bool sound = !summary.huge_entry || summary.huge_entry->separated;
  const IterationSummary last =
      summary.iterations.empty() ? IterationSummary{} : summary.iterations.back();
  std::cout << fmt::format(
      "{} after {} rounds: rank {}, {:.2f}% of the sparse part nonzero, residual {:.2g}, "
      "duality gap {:.2g}\n",
      sound ? to_string(summary.termination) : "unreliable", last.iteration, last.rank,
      100 * last.sparsity, last.primal_residual, summary.duality_gap);
  if (summary.refit) {
    std::cout << fmt::format(
        "refitted at that rank in {}: {:.2f}% of the sparse part nonzero; the duality gap is that "
        "of the solve before the refit\n",
        counted(summary.refit->rounds, "round"), 100 * summary.refit->sparsity);
  }
  return sound && summary.termination == Termination::converged;
}

PcpResult<AnyMatrix> solve(Problem& problem, PcpOptions options, const SolveRequest& request) {
  ProblemData data = problem.read();
  say_each("warning", data.warnings);
  options.observed = std::move(data.observed);
  ProgressBar bar;
  const DecomposeSteps steps{request.estimates_noise, request.chooses_k, request.refits,
                             [&](std::string_view step) { bar.update(0, std::string(step)); }};
  options.callback = [&](const IterationSummary& round) {
    bar.update(solve_progress(round, options),
               options.gap ? fmt::format("round {}: duality gap {:.1e}, to reach {:g}",
                                         round.iteration, round.duality_gap, *options.gap)
                           : "");
    return Progress::proceed;
  };
  return std::visit(
      [&](auto& x) -> PcpResult<AnyMatrix> {
        auto result = qpcp::decompose(std::move(x), options, steps);
        return {std::move(result.low_rank), std::move(result.sparse), std::move(result.summary)};
      },
      data.matrix);
}

int decompose(const DecomposeArguments& arguments) {
  Problem problem(arguments.file, arguments.problem);
  const MatrixLayout& layout = problem.layout();
  const std::vector<Path> low_rank = problem.outputs(arguments.out / "low_rank");
  const std::vector<Path> sparse = problem.outputs(arguments.out / "sparse");
  for (const auto& outputs : {low_rank, sparse}) {
    for (const Path& output : outputs) {
      require_distinct(arguments.file, output);
    }
  }
  say_each("note", problem.notes());
  validate_size(layout.rows.extent, layout.cols.extent);
  const std::size_t entries = layout.rows.extent * layout.cols.extent;
  if (std::min(layout.rows.extent, layout.cols.extent) == 1) {
    throw InputError(arguments.file, about_one_series(entries, Caller::command));
  }
  const PcpOptions options = resolve_solve(arguments.solve, Caller::command, entries);
  require_memory(arguments.file, pcp_memory(layout.rows.extent, layout.cols.extent, layout.field,
                                            options, !arguments.problem.missing.empty()));

  PcpResult<AnyMatrix> result = solve(problem, options, arguments.solve);
  const PcpSummary& summary = result.summary;
  make_folder(arguments.out);
  parallel_for(2, [&](std::size_t part) {
    problem.write(part == 0 ? low_rank : sparse, part == 0 ? result.low_rank : result.sparse);
  });
  remove_stale_parts(arguments, low_rank);
  write_atomically(arguments.out / "summary.json", to_text(summary_with_choices(summary)));

  report_choices(arguments.solve, summary);
  const bool solved = report_solve(problem, summary, options);
  for (std::size_t i = 0; i < low_rank.size(); ++i) {
    std::cout << low_rank[i].string() << '\n' << sparse[i].string() << '\n';
  }
  return solved ? kExitDone : kExitSomeFailed;
}

int decompose_command(const DecomposeArguments& arguments) {
  // A bad option is not the fault of the file.
  resolve_solve(arguments.solve, Caller::command, std::nullopt);
  int status = kExitDone;
  try {
    with_cores(arguments.jobs, [&] { status = decompose(arguments); });
  } catch (const std::invalid_argument& error) {
    throw InputError(arguments.file, error.what());
  }
  return status;
}

}  // namespace

void add_decompose_command(CommandLine& line) {
  line.add("decompose", "Split a matrix into low-rank and sparse parts", declare,
           decompose_command);
}

}  // namespace qpcp::cli
