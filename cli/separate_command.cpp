#include <fmt/format.h>
#include <cmath>
#include <iostream>

#include "qpcp/audio/encoder.hpp"
#include "qpcp/audio/reader.hpp"
#include "qpcp/cli/commands.hpp"
#include "qpcp/cli/console.hpp"
#include "qpcp/cli/memory_check.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/methods/song_method.hpp"
#include "qpcp/separation/recipe.hpp"

namespace qpcp::cli {
namespace {

struct SeparateArguments {
  Path file;
  Path out;
  std::string method = default_song_method();
  SongOptions song;
  bool pcp_options = false;  ///< Whether any was given that only PCP takes.
  std::string recipe{kDefaultRecipe};
  int jobs = available_cores();
};

void declare(CLI::App& app, SeparateArguments& arguments) {
  SongOptions& song = arguments.song;
  add_path(app, "file", arguments.file, "The song")->required();
  add_path(app, "-o,--out", arguments.out, "For vocals.wav and accompaniment.wav")->required();
  app.add_option("--method", arguments.method, "See `qpcp methods`; the next three are for PCP")
      ->check(CLI::IsMember(song_methods()))
      ->capture_default_str();
  add_k(app, song.k);
  app.add_option("--refine", arguments.recipe, "none, or the words below joined by +")
      ->capture_default_str();
  std::string words = "Recipes and stages:\n";
  for (const auto& [word, help] : recipe_words()) {
    words += fmt::format("  {:<16}{}\n", word, help);
  }
  app.footer(words);
  add_choice<Profile>(app, "--profile", song.profile, "The solver's accuracy")
      ->default_str(name_of(song.profile));
  for (const char* flag : {"--k", "--refine", "--profile"}) {
    app.get_option(flag)->each([&](const std::string&) { arguments.pcp_options = true; });
  }
  add_jobs(app, arguments.jobs);
}

SourcePair separate_file(const SeparateArguments& arguments, SongOptions options) {
  const Method& method = song_method(arguments.method);
  if (arguments.pcp_options && method.uses != Uses::solver) {
    throw InputError("--k, --refine and --profile are for PCP, and not for " + method.name);
  }
  AudioReader reader({arguments.file});
  const AudioInfo info = reader.info();
  say_each("note", reader.notes());
  const std::size_t frames = reader.frames_in(std::nullopt);
  try {
    require_memory(arguments.file,
                   song_memory_by(method, info.rate, info.channels, frames, options));
  } catch (const std::invalid_argument& error) {
    throw InputError(arguments.file, error.what());
  }
  Signal song = std::move(reader).read();
  make_folder(arguments.out);  // Better to fail now than after the solve.
  say(fmt::format("Separating {} of audio: {} at {} Hz", format_duration(song.seconds()),
                  counted(info.channels, "channel"), info.rate));
  SourcePair parts;
  std::vector<std::string> notes;
  with_cores(arguments.jobs, [&] {
    ProgressBar bar;
    options.progress = [&](double share) { bar.update(share); };
    parts = separate_song_by(method, std::move(song), options, notes);
  });
  say_each("note", notes);
  return parts;
}

void report_part(const Path& file, const Signal& part) {
  std::cout << file.string() << '\n';
  if (const double largest = peak(part); largest > 1) {
    say(
        fmt::format("warning: {} peaks {:.2f} dB above full scale. Its float samples are not "
                    "clipped; lower its gain before converting it to integers.",
                    file.string(), 20 * std::log10(largest)));
  }
}

int separate_command(const SeparateArguments& arguments) {
  const Path vocals = arguments.out / "vocals.wav";
  const Path accompaniment = arguments.out / "accompaniment.wav";
  require_distinct(arguments.file, vocals);
  require_distinct(arguments.file, accompaniment);
  SongOptions options = arguments.song;
  options.refinement = parse_recipe(arguments.recipe);
  const SourcePair parts = separate_file(arguments, options);
  with_cores(arguments.jobs, [&] {
    parallel_for(2, [&](std::size_t part) {
      write_atomically(part == 0 ? vocals : accompaniment,
                       encode_wav(part == 0 ? parts.voice : parts.accompaniment));
    });
  });
  report_part(vocals, parts.voice);
  report_part(accompaniment, parts.accompaniment);
  return kExitDone;
}

}  // namespace

void add_separate_command(CommandLine& line) {
  line.add("separate", "Split a song into vocals and accompaniment", declare, separate_command);
}

}  // namespace qpcp::cli
