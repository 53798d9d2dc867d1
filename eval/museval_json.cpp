#include "qpcp/eval/museval_json.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/json.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// Python writes numbers that JSON does not have.
std::string with_nulls(std::string_view text) {
  constexpr std::array<std::string_view, 3> kWords{"NaN", "Infinity", "-Infinity"};
  std::string strict;
  bool quoted = false;
  while (!text.empty()) {
    const auto* const word = std::ranges::find_if(
        kWords, [&](std::string_view candidate) { return !quoted && text.starts_with(candidate); });
    const std::size_t length = word != kWords.end() ? word->size() : (text[0] == '\\' ? 2 : 1);
    quoted ^= text[0] == '"';
    strict += word == kWords.end() ? text.substr(0, length) : "null";
    text.remove_prefix(std::min(length, text.size()));
  }
  return strict;
}

FramedTarget read_target(const Json& entry) {
  FramedTarget target{printable(entry.at("name").get<std::string>()), {}};
  for (const Json& frame : entry.at("frames")) {
    if (frame.at("duration") != 1 || frame.at("time") != target.frames.size()) {
      throw InputError(
          "its frames are not consecutive seconds, so its figures do not compare with those of "
          "museval's defaults");
    }
    const auto figure = [&](const char* name) {
      return number_or_nan(frame.at("metrics").at(name));
    };
    target.frames.push_back(
        {.sdr = figure("SDR"), .isr = figure("ISR"), .sir = figure("SIR"), .sar = figure("SAR")});
  }
  return target;
}

}  // namespace

std::vector<FramedTarget> read_museval_json(const std::filesystem::path& file) {
  const std::string bytes = read_file(file, std::size_t{1} << 26);
  std::vector<FramedTarget> targets;
  try {
    for (const Json document = parse_json(with_nulls(decode_text(bytes)));
         const Json& entry : document.at("targets")) {
      targets.push_back(read_target(entry));
      if (const std::string& name = targets.back().name;
          name.empty() || std::ranges::count(targets, name, &FramedTarget::name) > 1) {
        throw InputError("its targets must each have a name of their own");
      }
    }
  } catch (const InputError& error) {
    throw InputError(file, error.what());
  } catch (const Json::exception& error) {
    throw InputError(file, std::string("is not a file of museval's scores: ") + error.what());
  }
  if (targets.empty()) {
    throw InputError(file, "has no targets");
  }
  return targets;
}

std::string museval_json(const std::vector<FramedTarget>& targets, double frame_seconds) {
  const auto number = [](double x) { return std::isnan(x) ? "NaN" : Json(x).dump(); };
  std::vector<std::string> entries;
  for (const FramedTarget& target : targets) {
    std::vector<std::string> frames;
    for (const Scores& scores : target.frames) {
      frames.push_back(fmt::format(R"(    {{"time": {}, "duration": {}, )"
                                   R"("metrics": {{"SDR": {}, "SIR": {}, "SAR": {}, "ISR": {}}}}})",
                                   number(static_cast<double>(frames.size()) * frame_seconds),
                                   number(frame_seconds), number(scores.sdr), number(scores.sir),
                                   number(scores.sar), number(scores.isr)));
    }
    entries.push_back(fmt::format("  {{\"name\": {}, \"frames\": [\n{}\n  ]}}",
                                  Json(printable(target.name)).dump(), join(frames, ",\n")));
  }
  return fmt::format("{{\"targets\": [\n{}\n]}}\n", join(entries, ",\n"));
}

}  // namespace qpcp
