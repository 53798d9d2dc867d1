#include <fmt/format.h>
#include <iostream>
#include <set>
#include <utility>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/tables/comparison.hpp"
#include "runner/config/variants.hpp"
#include "runner/store/results.hpp"

namespace qpcp::cli {
namespace {

struct CompareArguments {
  Path a;
  Path b;
  double tolerance = 0.01;
  std::optional<double> slowdown;
};

void declare(CLI::App& app, CompareArguments& arguments) {
  add_path(app, "a", arguments.a, "A run's folder")->required();
  add_path(app, "b", arguments.b, "Another run's folder")->required();
  add_tolerance(app, arguments.tolerance);
  app.add_option(
         "--slowdown", arguments.slowdown,
         "For two folders of qpcp time: exit with 1 if B is surely slower by more than this")
      ->type_name("PERCENT")
      ->check(number_in(0, 1e6));
}

std::vector<std::string> clips_with_other_audio(const Manifest& a, const Manifest& b) {
  std::map<std::string, const InputHashes*> inputs;
  for (const ManifestClip& clip : a.clips) {
    inputs[clip.name] = &clip.inputs;
  }
  std::vector<std::string> names;
  for (const ManifestClip& clip : b.clips) {
    const auto other = inputs.find(clip.name);
    if (other != inputs.end() && is_other_audio(clip.inputs, *other->second)) {
      names.push_back(clip.name);
    }
  }
  return names;
}

/// Two computations never take the same nanoseconds in every stage.
std::size_t count_copies(const ReportData& a, const ReportData& b) {
  std::set<decltype(RowDetails::seconds)> timings;
  for (const RowDetails& row : a.details) {
    timings.insert(row.seconds);
  }
  return std::ranges::count_if(b.details, [&](const RowDetails& row) {
    return !row.seconds.empty() && timings.contains(row.seconds);
  });
}

/// Prints the ratios, and returns whether they pass.
bool compare_the_times(const ReportData& a, const ReportData& b, std::optional<double> slowdown) {
  if (!a.times || !b.times) {
    return true;
  }
  auto [table, ratios, unmatched] = compare_times(*a.times, a.sheet, *b.times, b.sheet);
  for (const auto& [name, times, sheet] :
       {std::tuple{"A", *a.times, &a.sheet}, {"B", *b.times, &b.sheet}}) {
    for (const std::string& doubt : doubts_about_times(times, *sheet)) {
      table.notes.push_back(fmt::format("In {}: {}", name, doubt));
    }
  }
  std::vector<std::string> slower;
  for (const auto& [label, ratio] : ratios) {
    if (slowdown && ratio.low > 1 + *slowdown / 100) {
      slower.push_back(label);
    }
  }
  if (slowdown) {
    table.notes.push_back(fmt::format("The whole interval shows a slowdown of over {}% for {}.",
                                      *slowdown,
                                      slower.empty() ? "no method" : join(slower, "; ")));
  }
  std::cout << to_markdown(table) << '\n';
  return slower.empty() && (!slowdown || (unmatched.empty() && !ratios.empty()));
}

int compare_command(const CompareArguments& arguments) {
  const Results a = read_results({arguments.a});
  Results b = read_results({arguments.b});
  for (const auto& [folder, times] :
       {std::pair{arguments.a, a.report.times}, {arguments.b, b.report.times}}) {
    if (arguments.slowdown && (!times || times->repeats < 2)) {
      throw InputError(folder,
                       "--slowdown needs a folder of `qpcp time`, with two repeats or more");
    }
  }
  spell_recipes_as(a.report.sheet.variants, b.report.sheet.variants);
  const bool by_song = a.report.analysis.unit == Unit::song || b.report.analysis.unit == Unit::song;
  Comparison comparison =
      compare(a.report.sheet, b.report.sheet, by_song ? Unit::song : Unit::clip);

  std::vector<std::string>& notes = comparison.table.notes;
  notes.push_back(fmt::format("A is {}; B is {}.", printable(arguments.a.string()),
                              printable(arguments.b.string())));
  for (const std::string& change : config_differences(a.manifest.config, b.manifest.config)) {
    notes.push_back("Setting " + change);
  }
  const auto algorithm = [](const Results& run) {
    return text_in(run.manifest.calls_in_use().back().provenance, "algorithm");
  };
  if (algorithm(a) != algorithm(b)) {
    notes.push_back(fmt::format("Algorithm version: {} → {}", algorithm(a), algorithm(b)));
  }
  if (const auto changed = clips_with_other_audio(a.manifest, b.manifest); !changed.empty()) {
    notes.push_back("The audio differs for " + join(changed, "; ") + '.');
  }
  notes.insert(notes.end(), comparison.unmatched.begin(), comparison.unmatched.end());
  if (!comparison.lacking.empty()) {
    notes.push_back(fmt::format("Both runs lack {}: {}.",
                                counted(comparison.lacking.size(), "result"),
                                first_few(comparison.lacking)));
  }
  for (const auto& [name, run] : {std::pair{"A", &a}, {"B", &std::as_const(b)}}) {
    for (const std::string& doubt : run->doubts) {
      notes.push_back(fmt::format("In {}: {}", name, doubt));
    }
  }
  if (const std::size_t copies = count_copies(a.report, b.report); copies > 0) {
    notes.push_back(fmt::format(
        "{} of B's {} are copies of A's, and were not computed again, so they confirm nothing. "
        "`qpcp repeat` computes a run afresh.",
        copies, counted(b.report.details.size(), "result")));
  }
  const bool within = comparison.largest_difference <= arguments.tolerance;
  notes.push_back(
      comparison.pairs == 0
          ? "The runs have no scores in common."
          : fmt::format("The largest difference in {} is {:.3g} dB, {} the tolerance of {} dB{}.",
                        counted(comparison.pairs, "score"), comparison.largest_difference,
                        within ? "within" : "past", arguments.tolerance,
                        comparison.largest_place.empty() ? "" : ": " + comparison.largest_place));
  const bool quick_enough = compare_the_times(a.report, b.report, arguments.slowdown);
  std::cout << to_markdown(comparison.table);
  return quick_enough && within && comparison.pairs > 0 && comparison.unmatched.empty()
             ? kExitDone
             : kExitSomeFailed;
}

}  // namespace

void add_compare_command(CommandLine& line) {
  line.add("compare", "Show how two runs' scores and times differ", declare, compare_command);
}

}  // namespace qpcp::cli
