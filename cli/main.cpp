#include <csignal>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "qpcp/io/error.hpp"
#include "runner/config/schema.hpp"
#include "runner/methods/listing.hpp"
#include "runner/store/provenance.hpp"

namespace qpcp::cli {
namespace {

int print_schema() {
  std::cout << config_schema_text();
  return kExitDone;
}

int print_methods() {
  for (const Table& table : method_tables()) {
    std::cout << to_markdown(table) << '\n';
  }
  return kExitDone;
}

int print_stages() {
  std::cout << to_markdown(stage_table()) << '\n';
  return kExitDone;
}

int parse_and_run(int argc, char** argv) {
  CLI::App app(
      "Singing-voice separation by real, complex and quaternionic principal component pursuit",
      "qpcp");
  app.set_version_flag("--version", "qpcp " + version_text());
  app.footer("Exit status: 0 done, 1 some work failed, 2 bad usage or input.");
  app.require_subcommand(0, 1);
  const auto print_help = [&] {
    say(app.help());
    return kExitBadInput;
  };
  CommandLine line{app, print_help};
  add_run_commands(line);
  add_repeat_command(line);
  add_report_command(line);
  add_compare_command(line);
  add_separate_command(line);
  add_eval_command(line);
  add_decompose_command(line);
  app.add_subcommand("methods", "List the methods and their settings")->callback([&] {
    line.chosen = print_methods;
  });
  app.add_subcommand("stages", "List the stages that a recipe can have")->callback([&] {
    line.chosen = print_stages;
  });
  app.add_subcommand("schema", "Print the JSON Schema of configs")->callback([&] {
    line.chosen = print_schema;
  });
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? kExitDone : kExitBadInput;
  }
  const int status = line.chosen();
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
