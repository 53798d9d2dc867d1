#include <fmt/format.h>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/decompose_report.hpp"
#include "cli/memory_check.hpp"
#include "datasets/matrices/problem.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/separation/progress.hpp"
#include "qpcp/solver/noise.hpp"
#include "qpcp/solver/pcp.hpp"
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
  double k = 1;
  // These change the profile's options.
  std::optional<Profile> profile;
  std::optional<double> lambda;
  std::optional<double> gap;
  std::optional<double> rho;
  std::optional<double> tolerance;
  std::optional<Precision> precision;
  std::optional<int> max_iterations;
  std::string noise;  ///< Empty, "auto" or a number.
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

void declare(CLI::App& app, DecomposeArguments& arguments) {
  add_path(app, "file", arguments.file,
           "A matrix, a colour image or a stack of frames, as .npy, .mat or CSV")
      ->required();
  add_path(app, "-o,--out", arguments.out, "For low_rank.npy and sparse.npy")->required();
  declare_reading(app, arguments.problem);
  add_k(app, arguments.k);
  app.add_option("--lambda", arguments.lambda, "The weight of the sparse part")->excludes("--k");
  add_choice<Profile>(app, "--profile", arguments.profile,
                      "Default: optimal. The others are the paper's loop, which stops short of it");
  app.add_option("--gap", arguments.gap, "The relative duality gap to prove (default: 1e-5)");
  app.add_option("--noise", arguments.noise, "The standard deviation of dense noise to leave out")
      ->type_name("auto|SIGMA")
      ->check((CLI::IsMember({"auto"}) | CLI::Number).description(""));
  app.add_option("--rho", arguments.rho, "Takes the paper's loop, with this growth of the penalty");
  app.add_option("--tolerance", arguments.tolerance, "On the relative residual (default: 1e-7)");
  add_choice<Precision>(
      app, "--precision", arguments.precision,
      "Default: double, or mixed for over a million entries. Single takes the paper's loop");
  app.add_option("--max-iterations", arguments.max_iterations,
                 "Exit with 1 if this is reached (default: 5000, or 1000 in the paper's loop)");
  add_jobs(app, arguments.jobs);
}

/// The profile's options. Without one, an option of the paper's loop chooses that loop.
PcpOptions base_options(const DecomposeArguments& arguments, const MatrixLayout& layout) {
  const Profile profile = arguments.profile.value_or(Profile::optimal);
  const bool for_paper =
      arguments.rho || arguments.precision == Precision::single || profile != Profile::optimal;
  if (for_paper &&
      (arguments.gap || !arguments.noise.empty() || arguments.profile == Profile::optimal)) {
    throw InputError(
        "--profile optimal, --gap and --noise do not go with the paper's loop, which --profile "
        "exact or fast, --rho and --precision single ask for");
  }
  if (profile != Profile::optimal) {
    return profile_options(profile);
  }
  PcpOptions options = for_paper ? PcpOptions{} : profile_options(profile);
  options.precision = precision_for(layout.rows.extent * layout.cols.extent);
  return options;
}

PcpOptions options_for(const DecomposeArguments& arguments, const MatrixLayout& layout) {
  PcpOptions options = base_options(arguments, layout);
  options.k = arguments.k;
  options.lambda = arguments.lambda;
  options.gap = arguments.gap ? arguments.gap : options.gap;
  options.rho = arguments.rho.value_or(options.rho);
  options.precision = arguments.precision.value_or(options.precision);
  options.tolerance = arguments.tolerance.value_or(std::max(
      options.tolerance, options.precision == Precision::single ? kSinglePrecisionTolerance : 0));
  options.max_iterations = arguments.max_iterations.value_or(options.max_iterations);
  if (!arguments.noise.empty() && arguments.noise != "auto") {
    options.noise = std::strtod(arguments.noise.c_str(), nullptr);
  }
  return options;
}

PcpResult<AnyMatrix> solve(Problem& problem, PcpOptions options, bool estimates_noise) {
  ProblemData data = problem.read();
  say_each("warning", data.warnings);
  options.observed = std::move(data.observed);
  if (estimates_noise) {
    options.noise =
        std::visit([&](const auto& x) { return estimate_noise(x, options.observed); }, data.matrix);
    say(fmt::format("note: estimated the noise's standard deviation, as with --noise {:.4g}",
                    options.noise));
  }
  ProgressBar bar;
  options.callback = [&](const IterationSummary& round) {
    bar.update(solve_progress(round, options),
               options.gap ? fmt::format("round {}: duality gap {:.1e}, to reach {:g}",
                                         round.iteration, round.duality_gap, *options.gap)
                           : "");
    return Progress::proceed;
  };
  return std::visit(
      [&](auto& x) -> PcpResult<AnyMatrix> {
        auto result = pcp(std::move(x), options);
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
  const PcpOptions options = options_for(arguments, layout);
  require_memory(arguments.file, pcp_memory(layout.rows.extent, layout.cols.extent, layout.field,
                                            options, !arguments.problem.missing.empty()));

  PcpResult<AnyMatrix> result = solve(problem, options, arguments.noise == "auto");
  const PcpSummary& summary = result.summary;
  make_folder(arguments.out);
  parallel_for(2, [&](std::size_t part) {
    problem.write(part == 0 ? low_rank : sparse, part == 0 ? result.low_rank : result.sparse);
  });
  write_atomically(arguments.out / "summary.json", to_text(summary_json(summary)));

  const bool solved = report_solve(problem, summary, options);
  for (std::size_t i = 0; i < low_rank.size(); ++i) {
    std::cout << low_rank[i].string() << '\n' << sparse[i].string() << '\n';
  }
  return solved ? kExitDone : kExitSomeFailed;
}

int decompose_command(const DecomposeArguments& arguments) {
  validate(options_for(arguments, {}));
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
