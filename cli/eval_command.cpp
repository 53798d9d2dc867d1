#include <fmt/format.h>
#include <iostream>
#include <utility>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "eval/scoring/eval_output.hpp"
#include "qpcp/eval/museval_json.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp::cli {
namespace {

struct EvalArguments : EvalOptions {
  std::vector<Path> references;
  std::vector<Path> estimates;
  std::optional<Path> map_file;
  bool json = false;
  std::optional<Path> museval;
  int jobs = available_cores();
};

void declare(CLI::App& app, EvalArguments& arguments) {
  add_path(app, "-r,--reference", arguments.references,
           "True sources: files, a song's folder or .stem.mp4, or a folder of songs")
      ->required();
  add_path(app, "-e,--estimate", arguments.estimates, "Their estimates, likewise")->required();
  add_choice<Measure>(app, "--metric", arguments.metric,
                      "Default: sources for mono, otherwise images");
  add_path(app, "--map", arguments.map_file, "A JSON file that says which files make each source");
  app.add_flag("--strict", arguments.strict, "Pair identical names, and infer nothing");
  app.add_flag("--permute", arguments.permute, "Assign estimates so that the mean SIR is best");
  app.add_flag("--align", arguments.align, "Remove a constant lag of up to 2 s from each estimate");
  app.add_flag("--trim", arguments.trim, "Cut all files to the shortest");
  add_excerpt(app, arguments.excerpt);
  app.add_flag("--json", arguments.json, "Print JSON instead of a table");
  add_path(app, "--museval", arguments.museval,
           "Also write v4 frames in museval's format to this file (for many songs, folder)");
  add_jobs(app, arguments.jobs);
}

void say_remark(Remark level, const std::string& text) {
  say(fmt::format("{}: {}", level == Remark::note ? "note" : "warning", text));
}

/// FOLDER/SPLIT/SONG.json. museval's loaders look only in test/, so that is the default split.
Path museval_file(const Path& folder, const Path& song) {
  const Path split = song.has_parent_path() ? song.parent_path() : "test";
  const bool in_split = (folder / "").parent_path().filename() == split;
  return (in_split ? folder : folder / split) / (song.filename().string() + ".json");
}

void write_museval(const Path& file, const TrackFiles& track, const Evaluation& result) {
  for (const std::vector<SongFile>* side : {&track.references, &track.estimates}) {
    for (const SongFile& input : *side) {
      require_distinct(input.source.file, file);
    }
  }
  std::vector<FramedTarget> targets;
  targets.reserve(result.sources.size());
  for (const ScoredSource& source : result.sources) {
    targets.push_back({source.name, source.frames});
  }
  make_folder(fs::absolute(file).parent_path());
  write_atomically(file, museval_json(targets, result.frame_seconds));
}

int evaluate_one(const EvalArguments& arguments) {
  const TrackFiles track = track_files(arguments.references, arguments.estimates);
  const Evaluation result = evaluate_track(track, arguments, say_remark);
  std::cout << (arguments.json ? to_text(evaluation_json(result))
                               : to_markdown(evaluation_table(result, "")));
  if (const std::optional<Path>& out = arguments.museval) {
    write_museval(is_folder(*out) || !out->has_filename() ? museval_file(*out, track.name) : *out,
                  track, result);
  }
  return kExitDone;
}

/// A bad song is reported while the rest go on.
int evaluate_many(const EvalArguments& arguments) {
  TrackSummary summary;
  evaluate_tracks(
      arguments.references[0], arguments.estimates[0], arguments, say_remark,
      [&](const ListedTrack& listed, const Evaluation& result) {
        if (const auto& track = std::get<TrackFiles>(listed.files); arguments.museval) {
          write_museval(museval_file(*arguments.museval, track.name), track, result);
        }
        summary.add(listed.name, result);
        if (!arguments.json) {
          std::cout << to_markdown(evaluation_table(result, printable(listed.name.string())))
                    << std::endl;
        }
      },
      [&](const std::string& name, const std::string& cause) {
        say(fmt::format("error: {}: {}", name, cause));
        summary.add_failure(name);
      });
  if (arguments.json) {
    std::cout << to_text(summary.json());
  } else {
    for (const Table& table : summary.tables()) {
      std::cout << to_markdown(table) << '\n';
    }
  }
  return summary.is_complete() ? kExitDone : kExitSomeFailed;
}

int eval_command(const EvalArguments& given) {
  EvalArguments arguments = given;
  if (arguments.museval &&
      std::exchange(arguments.metric, Measure::v4).value_or(Measure::v4) != Measure::v4) {
    throw InputError("--museval writes frames, so it goes only with --metric v4");
  }
  if (arguments.map_file) {
    arguments.map = parse_source_map(read_source_map(*arguments.map_file));
  }
  const bool many = are_many_songs(arguments.references, arguments.estimates);
  int status = kExitDone;
  with_cores(arguments.jobs,
             [&] { status = many ? evaluate_many(arguments) : evaluate_one(arguments); });
  return status;
}

}  // namespace

void add_eval_command(CommandLine& line) {
  line.add("eval", "Score estimates with BSS Eval, SI-SDR or global SDR", declare, eval_command);
}

}  // namespace qpcp::cli
