#include <fmt/format.h>
#include <iostream>
#include <utility>

#include "cli/commands.hpp"
#include "cli/console.hpp"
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
};

void declare(CLI::App& app, CompareArguments& arguments) {
  add_path(app, "a", arguments.a, "A run's folder")->required();
  add_path(app, "b", arguments.b, "Another run's folder")->required();
  app.add_option("--tolerance", arguments.tolerance,
                 "Exit with 1 if a score differs by more, in dB")
      ->check(number_in(0, 1e6))
      ->capture_default_str();
}

std::vector<std::string> clips_with_other_audio(const Manifest& a, const Manifest& b) {
  std::map<std::string, const InputHashes*> inputs;
  for (const ManifestClip& clip : a.clips) {
    inputs[clip.name] = &clip.inputs;
  }
  std::vector<std::string> names;
  for (const ManifestClip& clip : b.clips) {
    const auto other = inputs.find(clip.name);
    const auto changed = [&](const auto& file) {
      return other->second->contains(file.first) && other->second->at(file.first) != file.second;
    };
    if (other != inputs.end() && std::any_of(clip.inputs.begin(), clip.inputs.end(), changed)) {
      names.push_back(clip.name);
    }
  }
  return names;
}

int compare_command(const CompareArguments& arguments) {
  const Results a = read_results({arguments.a});
  Results b = read_results({arguments.b});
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
    return run.manifest.provenance.value("algorithm", 0);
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
  const bool within = comparison.largest_difference <= arguments.tolerance;
  notes.push_back(
      comparison.pairs == 0
          ? "The runs have no scores in common."
          : fmt::format("The largest difference in {} is {:.3g} dB, {} the tolerance of {} dB{}.",
                        counted(comparison.pairs, "score"), comparison.largest_difference,
                        within ? "within" : "past", arguments.tolerance,
                        comparison.largest_place.empty() ? "" : ": " + comparison.largest_place));
  std::cout << to_markdown(comparison.table);
  return within && comparison.pairs > 0 && comparison.unmatched.empty() ? kExitDone
                                                                        : kExitSomeFailed;
}

}  // namespace

void add_compare_command(CommandLine& line) {
  line.add("compare", "Show how two runs' scores differ", declare, compare_command);
}

}  // namespace qpcp::cli
