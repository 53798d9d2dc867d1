#include <fmt/format.h>
#include <cmath>
#include <iostream>
#include <map>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "qpcp/audio/encoder.hpp"
#include "qpcp/audio/reader.hpp"
#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/separation/recipe.hpp"
#include "qpcp/stems/song_folder.hpp"
#include "runner/config/options.hpp"

namespace qpcp::cli {
namespace {

struct SeparateArguments {
  std::vector<Path> files;
  Path out;
  std::optional<Excerpt> excerpt;
  std::optional<int> track;
  std::string method = default_song_method();
  SongRequest song;
  int jobs = available_cores();
};

void declare(CLI::App& app, SeparateArguments& arguments) {
  SongRequest& song = arguments.song;
  const SongOptions usual;
  add_path(app, "file", arguments.files, "The songs")->required();
  add_path(app, "-o,--out", arguments.out,
           "For vocals.wav and accompaniment.wav; of several songs, in OUT/NAME")
      ->required();
  add_excerpt(app, arguments.excerpt);
  app.add_option(
         "--track", arguments.track,
         "Which audio stream of a video or the like, from 0 (default: the file's own default)")
      ->check(number_in(0, 1000));
  app.add_option("--method", arguments.method, "See `qpcp methods`; the next three are for PCP")
      ->check(CLI::IsMember(song_methods()))
      ->capture_default_str();
  app.add_option("--k", song.k, kHelpOnK)->default_str(fmt::to_string(usual.k));
  app.add_option_function<std::string>(
         "--refine", [&song](const std::string& text) { song.recipe = Recipe::parse(text); },
         "none, or the words below joined by +")
      ->default_str(std::string(kDefaultRecipe));
  std::string words = "Recipes and stages:\n";
  for (const auto& [word, help] : recipe_words()) {
    words += fmt::format("  {:<16}{}\n", word, help);
  }
  app.footer(words);
  add_choice<Profile>(app, "--profile", song.profile, "The solver's accuracy")
      ->default_str(name_of(usual.profile));
  add_jobs(app, arguments.jobs);
}

SourcePair separate_file(const Path& file, const Path& out, const SeparateArguments& arguments) {
  const Method& method = song_method(arguments.method);
  SongRequest options = arguments.song;
  AudioReader reader({file, arguments.track.value_or(0), arguments.track.has_value()});
  const AudioInfo info = reader.info();
  say_each("note", reader.notes());
  const std::optional<FrameRange> range = excerpt_range(info, arguments.excerpt);
  const std::size_t frames = reader.frames_in(range);
  try {
    const double bytes = song_memory_by(method, info.rate, info.channels, frames, options);
    if (const std::string lack = lack_of_memory(bytes); !lack.empty()) {
      throw InputError(file, lack);
    }
  } catch (const std::invalid_argument& error) {
    throw InputError(file, error.what());
  }
  Signal song = std::move(reader).read(range);
  make_folder(out);  // Better to fail now than after the solve.
  say(fmt::format("Separating {} of {}: {} at {} Hz", format_duration(song.seconds()),
                  printable(file.filename().string()), counted(info.channels, "channel"),
                  info.rate));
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

std::array<Path, 2> parts_in(const Path& folder) {
  return {folder / "vocals.wav", folder / "accompaniment.wav"};
}

void separate_into(const Path& file, const Path& out, const SeparateArguments& arguments) {
  const SourcePair pair = separate_file(file, out, arguments);
  const std::array<Path, 2> files = parts_in(out);
  const std::array parts{&pair.voice, &pair.accompaniment};
  with_cores(arguments.jobs, [&] {
    parallel_for(
        2, [&](std::size_t part) { write_atomically(files[part], encode_wav(*parts[part])); });
  });
  report_part(files[0], *parts[0]);
  report_part(files[1], *parts[1]);
}

/// Each song's folder. Throws InputError if a part would replace a song, or another song's part.
std::vector<Path> folders_for(const std::vector<Path>& songs, const Path& out) {
  std::vector<Path> folders;
  std::map<std::string, Path> owners;
  for (const Path& song : songs) {
    const Path name = song_name(song) == song ? song.stem() : song_name(song).filename();
    folders.push_back(songs.size() == 1 ? out : out / name);
    if (const auto [owner, fresh] = owners.try_emplace(folded(name.string()), song); !fresh) {
      throw InputError(
          fmt::format("the parts of both {} and {} would go to {}; separate them one by one",
                      owner->second.string(), song.string(), folders.back().string()));
    }
    for (const Path& part : parts_in(folders.back())) {
      std::ranges::for_each(songs, [&](const Path& input) { require_distinct(input, part); });
    }
  }
  return folders;
}

/// Among several songs, a bad one is reported while the rest go on.
int separate_command(const SeparateArguments& arguments) {
  check_song_request(song_method(arguments.method), arguments.song, Caller::command);
  const std::vector<Path> folders = folders_for(arguments.files, arguments.out);
  int status = kExitDone;
  for (std::size_t song = 0; song < folders.size(); ++song) {
    try {
      separate_into(arguments.files[song], folders[song], arguments);
    } catch (const InputError& error) {
      if (folders.size() == 1) {
        throw;
      }
      say(fmt::format("error: {}", error.what()));
      status = kExitSomeFailed;
    }
  }
  return status;
}

}  // namespace

void add_separate_command(CommandLine& line) {
  line.add("separate", "Split songs into vocals and accompaniment", declare, separate_command);
}

}  // namespace qpcp::cli
