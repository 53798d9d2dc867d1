#pragma once

#include <functional>
#include <memory>
#include <string>

#include "cli/options.hpp"
#include "qpcp/compute/parallel.hpp"

namespace qpcp::cli {

/// The parser, and the command that it chose, which returns the exit status.
struct CommandLine {
  CLI::App& app;
  std::function<int()> chosen;

  /// Adds a subcommand, whose options `declare` binds to the arguments that `command` takes.
  template <typename Arguments>
  void add(const std::string& name, const std::string& help, void (*declare)(CLI::App&, Arguments&),
           int (*command)(const Arguments&)) {
    const auto arguments = std::make_shared<Arguments>();
    CLI::App* subcommand = app.add_subcommand(name, help);
    declare(*subcommand, *arguments);
    subcommand->callback([=, this] { chosen = [=] { return command(*arguments); }; });
  }
};

// Each command has its arguments, its options and its work in a file of its own.
void add_run_commands(CommandLine& line);  ///< `run`, `demo` and `time`.
void add_repeat_command(CommandLine& line);
void add_report_command(CommandLine& line);
void add_compare_command(CommandLine& line);
void add_separate_command(CommandLine& line);
void add_eval_command(CommandLine& line);
void add_decompose_command(CommandLine& line);

}  // namespace qpcp::cli
