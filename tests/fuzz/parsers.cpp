// Gives libFuzzer's inputs to the parser that QPCP_FUZZ_PARSER names, in the working directory.
// A parser may accept an input or refuse it with an InputError. Anything else is a finding.

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "datasets/matrices/problem.hpp"
#include "datasets/pictures/picture_file.hpp"
#include "qpcp/audio/reader.hpp"
#include "qpcp/eval/museval_json.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/separation/recipe.hpp"
#include "qpcp/stems/source_map.hpp"
#include "runner/config/config.hpp"
#include "runner/config/experiment.hpp"
#include "runner/store/outputs.hpp"
#include "runner/store/stored_scores.hpp"

namespace qpcp::fuzz {
namespace {

/// The commands refuse what memory cannot hold. Larger inputs than this would only be slower.
constexpr std::size_t kMostNumbers = 100'000;

void expect(bool condition, const char* what) {
  if (!condition) {
    throw std::logic_error(what);
  }
}

fs::path saved(const fs::path& file, std::string_view bytes) {
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

void matrix(const fs::path& file) {
  try {
    ProblemOptions options;
    options.missing = {NAN};
    Problem problem(file, options);
    validate_size(problem.layout().rows.extent, problem.layout().cols.extent);
    if (problem.layout().numbers() <= kMostNumbers) {
      problem.write(problem.outputs("low_rank"), problem.read().matrix);
    }
  } catch (const std::invalid_argument& error) {
    throw InputError(file, error.what());
  }
}

void picture(const fs::path& file) {
  const PictureFormat format = read_picture(file, Reading::format).format;
  if (format.pixels() <= kMostNumbers) {
    const Picture whole = read_picture(file, Reading::pixels);
    expect(whole.format.height == format.height && whole.format.width == format.width,
           "a picture is not of the size that it declared");
    write_png("out.png", whole);
  }
}

void audio(const fs::path& file) {
  AudioReader reader({file});
  const std::size_t frames = std::min(reader.info().frames, kMostNumbers);
  std::move(reader).read(FrameRange{frames / 3, frames - frames / 3});
}

void config(std::string_view text) {
  const Json resolved = resolve_config(parse_json(text));
  expect(to_text(resolve_config(resolved)) == to_text(resolved), "a resolved config changed again");
  make_experiment(resolved);
}

void source_map(std::string_view text) {
  const SourceMap given = parse_source_map(parse_json(text));
  expect(parse_source_map(parse_json(to_text(given))).references == given.references,
         "a printed map reads differently");
  std::vector<SongFile> files;
  for (const std::string name : {"S00", "S04", "room 1", "bounce"}) {
    files.push_back({{"song/" + name + ".wav"}, name, Part::unknown, name});
  }
  apply_map(files, given.references, ignore_remark);
}

/// The text is a whole folder of results: each key names a JSON file.
void records(std::string_view text) {
  fs::remove_all("run");
  for (const Json files = parse_json(text); const auto& file : files.items()) {
    constexpr std::string_view kPlain = "abcdefghijklmnopqrstuvwxyz0123456789-/";
    if (file.key().size() < 100 && file.key().find_first_not_of(kPlain) == std::string::npos) {
      const fs::path path = "run/" + file.key() + ".json";
      make_folder(path.parent_path());
      saved(path, to_text(file.value()));
    }
  }
  write_outputs("run", read_results({"run"}).report);
}

void stored_scores(std::string_view text) {
  const Json config = resolve_config(parse_json(R"({"dataset": {"layout": "demo"}})"));
  const Manifest manifest{config, {}, {{Role::pcp, "real", 1.5}}, {{"song", {}, {}, {}}}};
  analyse(parse_scores_csv(text, manifest), TestFamily::cell);
}

const std::map<std::string, void (*)(std::string_view)> kParsers{
    {"npy", [](std::string_view bytes) { matrix(saved("x.npy", bytes)); }},
    {"mat", [](std::string_view bytes) { matrix(saved("x.mat", bytes)); }},
    {"mat73", [](std::string_view bytes) { matrix(saved("x.mat", bytes)); }},
    {"csv", [](std::string_view bytes) { matrix(saved("x.csv", bytes)); }},
    {"picture", [](std::string_view bytes) { picture(saved("x.png", bytes)); }},
    {"ogg", [](std::string_view bytes) { audio(saved("x.ogg", bytes)); }},
    {"audio", [](std::string_view bytes) { audio(saved("x.wav", bytes)); }},
    {"museval", [](std::string_view bytes) { read_museval_json(saved("x.json", bytes)); }},
    {"recipe", [](std::string_view bytes) { parse_recipe(bytes); }},
    {"config", config},
    {"source_map", source_map},
    {"scores", stored_scores},
    {"records", records}};

}  // namespace
}  // namespace qpcp::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto parser = [] {
    setenv("PATH", "/nonexistent", 1);  // Or most bad audio would wait for FFmpeg to refuse it too.
    const char* name = std::getenv("QPCP_FUZZ_PARSER");
    return qpcp::fuzz::kParsers.at(name == nullptr ? "" : name);
  }();
  try {
    parser({reinterpret_cast<const char*>(data), size});
  } catch (const qpcp::InputError&) {
  }
  return 0;
}

/// libsndfile loses a few kilobytes when it refuses a Vorbis header.
extern "C" const char* __lsan_default_suppressions() {
  return "leak:libvorbis.so";
}
