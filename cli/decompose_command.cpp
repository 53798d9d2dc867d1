#include <fmt/format.h>
#include <iostream>
#include <regex>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/decompose_output.hpp"
#include "cli/decompose_report.hpp"
#include "datasets/pictures/footage_array.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/separation/progress.hpp"
#include "runner/methods/solve_doubts.hpp"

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
  FootageOptions footage;
  std::optional<double> threshold;
  SolveRequest solve;
  int jobs = available_cores();
};

void declare_reading(CLI::App& app, ProblemOptions& problem) {
  add_choice<Field>(app, "--field", problem.field, "Default: that of the array");
  add_choice<Colour>(app, "--colour", problem.colour,
                     "How colours are solved (default: quaternion)")
      ->excludes("--field");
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

FrameSlice parse_slice(const std::string& text) {
  std::smatch numbers;
  if (!std::regex_match(text, numbers,
                        std::regex(R"((\d{1,9})?:(\d{1,9})?(?::([1-9]\d{0,8}))?)"))) {
    throw CLI::ValidationError("--frames",
                               fmt::format("is '{}', but must be like 100:300, 100: or ::5", text));
  }
  const auto number = [&](std::size_t place, std::size_t otherwise) {
    return numbers[place].matched ? std::stoul(numbers[place]) : otherwise;
  };
  const FrameSlice all;
  return {number(1, all.first), number(2, all.end), number(3, all.step)};
}

void declare_footage(CLI::App& app, DecomposeArguments& arguments) {
  app.add_option("--shrink", arguments.footage.shrink, "Divides the sides of pictures by this")
      ->check(number_in(1, 1e6));
  app.add_option_function<std::string>(
         "--frames", [&](const std::string& text) { arguments.footage.frames = parse_slice(text); },
         "The frames to take, counted from 0 and without END")
      ->type_name("FIRST:END[:STEP]");
  app.add_option("--threshold", arguments.threshold,
                 "The mask's threshold, in levels of the pictures (default: chosen)")
      ->check(number_in(0, 1e9));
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
           "An array as .npy, .mat or CSV; a picture, a folder of pictures or a video")
      ->required();
  add_path(app, "-o,--out", arguments.out, "A folder for the parts")->required();
  declare_reading(app, arguments.problem);
  declare_footage(app, arguments);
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

/// Refuses the options that mean nothing for this input.
void require_fitting_options(const DecomposeArguments& arguments,
                             const std::optional<Footage>& footage) {
  const ArrayFileOptions& file = arguments.problem.file;
  if (footage && (arguments.problem.axes || arguments.problem.field || file.variable ||
                  file.header_lines || file.label_columns || file.decimal)) {
    throw InputError(arguments.file,
                     "is not an array, so --axes, --field, --variable and the options for CSV do "
                     "not apply");
  }
  if (!footage && arguments.footage.shrink > 1) {
    throw InputError(arguments.file, "is an array, so --shrink does not apply");
  }
  if ((!footage || footage->is_still()) && (arguments.footage.frames || arguments.threshold)) {
    throw InputError(arguments.file,
                     "is neither a folder of pictures nor a video, so --frames and --threshold do "
                     "not apply");
  }
}

/// The options for a matrix of this size. Throws std::invalid_argument if it would not fit.
PcpOptions plan_solve(const DecomposeArguments& arguments, const MatrixLayout& layout,
                      bool may_have_gaps) {
  const std::size_t rows = layout.rows.extent;
  const std::size_t cols = layout.cols.extent;
  validate_size(rows, cols);
  PcpOptions options = resolve_solve(arguments.solve, Caller::command, rows * cols);
  const std::string lack = lack_of_memory(
      pcp_memory(rows, cols, layout.field, arguments.problem.colour, options, may_have_gaps));
  if (!lack.empty()) {
    throw std::invalid_argument(lack);
  }
  return options;
}

/// Decodes the footage once its declared size is known to fit.
Problem problem_of(Footage& footage, const DecomposeArguments& arguments) {
  ProblemOptions options = arguments.problem;
  const MatrixLayout declared = Problem(as_array_file(footage), options).layout();
  try {
    plan_solve(arguments, declared, footage.format().alpha || !options.missing.empty());
  } catch (const std::invalid_argument& error) {
    throw InputError(arguments.file,
                     fmt::format("{}; make it smaller with --shrink{}", error.what(),
                                 footage.is_still() ? "" : ", or take fewer frames with --frames"));
  }
  ProgressBar bar;
  bar.update(0, footage.is_still() ? "" : "reading the frames");
  footage.decode();
  if (footage.has_gaps()) {
    options.missing.push_back(NAN);
  }
  return {as_array_file(footage), options};
}

/// The eye cannot tell a picture's optimum from where the paper's loop stops; see docs/colour.md.
void offer_a_quick_look(const SolveRequest& request, const PcpOptions& options,
                        const MatrixLayout& layout) {
  constexpr std::size_t kWorthSaying = 300'000;  // So many numbers take over a second.
  const bool wants_optimum =
      request.profile || request.gap || request.noise || request.estimates_noise;
  if (options.gap && !wants_optimum && layout.numbers() > kWorthSaying) {
    say("note: for a quick look, --profile fast gives nearly the same pictures several times "
        "sooner; fewer pixels, by --shrink, are quicker still");
  }
}

PcpResult<AnyMatrix> solve(Problem& problem, PcpOptions options,
                           const DecomposeArguments& arguments) {
  ProblemData data = problem.read();
  say_each("warning", data.warnings);
  options.observed = std::move(data.observed);
  const SolveRequest& request = arguments.solve;
  const Colour colour = arguments.problem.colour;
  ProgressBar bar;
  const DecomposeSteps steps{request.estimates_noise, request.chooses_k, request.refits,
                             [&](std::string_view step) { bar.update(0, std::string(step)); }};
  const int solves = colour == Colour::channels && problem.layout().parts.extent > 1 ? 3 : 1;
  int started = 0;
  options.callback = [&](const IterationSummary& round) {
    started = std::min(started + (round.iteration == 1 ? 1 : 0), solves);
    bar.update((started - 1 + solve_progress(round, options)) / solves,
               options.gap ? fmt::format("round {}: duality gap {:.1e}, to reach {:g}",
                                         round.iteration, round.duality_gap, *options.gap)
                           : "");
    return Progress::proceed;
  };
  return std::visit(
      [&](auto& x) -> PcpResult<AnyMatrix> {
        auto result = qpcp::decompose(std::move(x), colour, options, steps);
        return {std::move(result.low_rank), std::move(result.sparse), std::move(result.summary)};
      },
      data.matrix);
}

int decompose(const DecomposeArguments& arguments) {
  std::optional<Footage> footage;
  if (Footage::is_at(arguments.file)) {
    footage.emplace(arguments.file, arguments.footage);
  }
  require_fitting_options(arguments, footage);
  Problem problem =
      footage ? problem_of(*footage, arguments) : Problem(arguments.file, arguments.problem);
  const DecomposeOutput output(arguments.file, arguments.out, problem,
                               footage ? &*footage : nullptr);
  say_each("note", problem.notes());
  const MatrixLayout& layout = problem.layout();
  const PcpOptions options = plan_solve(arguments, layout, !arguments.problem.missing.empty());
  if (std::min(layout.rows.extent, layout.cols.extent) == 1) {
    throw InputError(arguments.file,
                     about_one_series(layout.rows.extent * layout.cols.extent, Caller::command));
  }
  if (footage) {
    offer_a_quick_look(arguments.solve, options, layout);
  }

  const PcpResult<AnyMatrix> result = solve(problem, options, arguments);
  report_choices(arguments.solve, result.summary);
  output.write(result, arguments.threshold);
  const bool solved = report_solve(problem, result.summary, options);
  for (const Path& path : output.paths()) {
    std::cout << path.string() << '\n';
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
  line.add("decompose", "Split a matrix, a picture or a video into low-rank and sparse parts",
           declare, decompose_command);
}

}  // namespace qpcp::cli
