#include <fmt/format.h>
#include <algorithm>
#include <fstream>

#include "qpcp/audio/encoder.hpp"
#include "qpcp/datasets/song_folder.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/process.hpp"
#include "qpcp/io/text.hpp"
#include "runner/methods/outside.hpp"

namespace qpcp {
namespace {

using Arguments = std::vector<std::string>;

constexpr std::string_view kMixtureMark = "{mixture}";
constexpr std::string_view kOutMark = "{out}";

bool names_a_file(const fs::path& path) {
  std::error_code absent;
  return fs::is_regular_file(path, absent);
}

/// Where a file's name would start in an argument: after the sign of `--model=FILE`, or at 0.
std::size_t path_start(const std::string& argument) {
  const std::size_t sign = argument.find('=');
  return sign == std::string::npos || names_a_file(argument) ? 0 : sign + 1;
}

void locate_arguments(Json& settings, const fs::path& config_folder) {
  for (Json& word : settings["command"]) {
    const std::string argument = word;
    const std::size_t start = path_start(argument);
    word = argument.substr(0, start) + located(argument.substr(start), config_folder, names_a_file);
  }
  locate_map(settings["map"], config_folder);
}

bool has_mark(const Json& settings, std::string_view mark) {
  return std::ranges::any_of(settings["command"].get<Arguments>(), [&](const std::string& word) {
    return word.find(mark) != std::string::npos;
  });
}

bool takes_mark(const Json& settings, const std::string& name) {
  const std::string mark = '{' + name + '}';
  return mark != kMixtureMark && mark != kOutMark && has_mark(settings, mark);
}

/// The command with its own marks filled in, and those of `values`. That takes one pass, so that a
/// value which itself holds a mark stays as it is.
Arguments filled_command(const Setup& setup, std::map<std::string, std::string> values = {}) {
  for (const auto& [name, value] : setup.settings[kOwnSettings].items()) {
    values['{' + name + '}'] = value.is_string() ? value.get<std::string>() : value.dump();
  }
  Arguments arguments;
  for (const std::string& word : setup.settings["command"].get<Arguments>()) {
    std::string& filled = arguments.emplace_back();
    for (std::string_view rest = word; !rest.empty();) {
      const auto mark = std::ranges::find_if(
          values, [&](const auto& value) { return rest.starts_with(value.first); });
      filled += mark == values.end() ? rest.substr(0, 1) : mark->second;
      rest.remove_prefix(mark == values.end() ? 1 : mark->first.size());
    }
  }
  return arguments;
}

/// The program, and each argument that is a file.
std::vector<fs::path> files_named_by(const Setup& setup) {
  const Arguments arguments = filled_command(setup);
  for (const std::string_view mark : {kMixtureMark, kOutMark}) {
    if (!has_mark(setup.settings, mark)) {
      throw InputError(
          fmt::format("the command {} lacks {}; it needs {} for the WAV file to separate, and {} "
                      "for the folder to write to",
                      setup.settings["command"].dump(), mark, kMixtureMark, kOutMark));
    }
  }
  if (join(arguments, "").find('\0') != std::string::npos) {
    throw InputError("a command cannot take an argument that holds a NUL character");
  }
  const std::optional<fs::path> program = find_program(arguments[0]);
  if (!program) {
    throw InputError(fmt::format(
        "the command's program '{}' is not an executable file, here or on the PATH. There is no "
        "shell, so give each word as an item of its own",
        printable(arguments[0])));
  }
  std::vector<fs::path> files{*program};
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    if (const fs::path file = arguments[i].substr(path_start(arguments[i])); names_a_file(file)) {
      files.push_back(file);
    }
  }
  return files;
}

/// The end of one stream, where a traceback has its cause.
std::string last_words(std::string_view stream, std::string_view text) {
  constexpr std::size_t kMaxShown = 2000;
  text = text.substr(0, text.find_last_not_of(" \r\n") + 1);
  const std::size_t cut = text.size() - std::min(text.size(), kMaxShown);
  return text.empty()
             ? ""
             : fmt::format("Its standard {}:\n{}{}", stream, cut > 0 ? "…" : "", text.substr(cut));
}

std::string last_words(const ProgramOutput& output) {
  std::vector<std::string> streams{last_words("error", output.errors),
                                   last_words("output", output.out)};
  std::erase(streams, "");
  return streams.empty() ? "" : ". " + join(streams, "\n");
}

/// The script's line "#!INTERPRETER"; empty if the program is no script.
std::string interpreter_line(const std::string& program) {
  std::string start(256, '\0');
  std::ifstream(find_program(program).value_or("")).getline(start.data(), std::ssize(start));
  return start.starts_with("#!") ? start.substr(0, start.find('\0')) : "";
}

/// The system's own message for these is "No such file", which is true of the interpreter.
std::string advice_on_script(const std::string& program, bool started) {
  const std::string line = interpreter_line(program);
  if (line.ends_with('\r')) {
    return fmt::format(". {} has Windows line endings (CRLF); save it with LF", printable(program));
  }
  return started || line.empty() ? "" : fmt::format(". Check its first line, {}", printable(line));
}

ProgramOutput run_to_success(const Arguments& arguments, double timeout, Job& job) {
  ProgramOutput output;
  try {
    output = run_program(
        arguments, [&] { return job.progress(0) == Progress::proceed; }, timeout);
  } catch (const std::system_error& error) {
    throw InputError(fmt::format("the command could not be started: {}{}", error.what(),
                                 advice_on_script(arguments[0], false)));
  }
  if (!output.succeeded) {
    throw InputError(fmt::format("the command {}{}{}",
                                 output.seconds < timeout
                                     ? output.ending
                                     : fmt::format("was stopped at its timeout of {} s", timeout),
                                 advice_on_script(arguments[0], true), last_words(output)));
  }
  return output;
}

Renderer run_users_command(const Setup& setup, Job& job) {
  if (job.recording.mixture.channels.empty()) {
    throw InputError(job.opened->problem);
  }
  const fs::path mixture = fs::absolute(job.scratch / "mixture.wav");
  const fs::path out = fs::absolute(job.scratch / "out");
  make_folder(out);
  write_atomically(mixture, encode_wav(job.recording.mixture));
  const Arguments arguments =
      filled_command(setup, {{std::string(kMixtureMark), mixture}, {std::string(kOutMark), out}});

  const ProgramOutput output = run_to_success(arguments, setup.settings["timeout"], job);
  job.trace.seconds["solve"] = output.seconds;
  job.trace.program = output;
  try {
    return finished(
        read_estimates(estimated_stems(out), setup, job.clip, *job.opened, job.trace.warnings));
  } catch (const InputError& error) {
    throw InputError(fmt::format("the command left no usable estimates: {}{}", error.what(),
                                 last_words(output)));
  }
}

}  // namespace

std::vector<Method> command_methods() {
  return {{.name = "command",
           .description = "Your own program, run on each clip.",
           .role = Role::external,
           .version = 3,
           .uses = Uses::nothing,
           .settings = with_program_settings(
               {{"command",
                 "The program and its arguments, with {mixture} and {out} among them.",
                 {{"type", "array"}, {"minItems", 1}, {"maxItems", 1000}, {"items", any_text()}}},
                {"timeout", "The seconds that one clip may take.", any_number(0.01, 1e6), 3600,
                 false}}),
           .cost = program_cost,
           .separate = run_users_command,
           .validate = validate_map,
           .takes = takes_mark,
           .locate = locate_arguments,
           .shared_files = files_named_by}};
}

}  // namespace qpcp
