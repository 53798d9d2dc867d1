#include "qpcp/runner/cautions.hpp"

#include <fmt/format.h>
#include <set>

#include "qpcp/io/text.hpp"

namespace qpcp {

std::vector<std::string> cautions_for(const Experiment& experiment, const ScoreSheet& sheet) {
  std::vector<std::string> cautions;
  std::vector<std::string> outside;
  for (const VariantPlan& variant : experiment.variants) {
    if (variant.implementation->named_by_user()) {
      outside.push_back(variant.method);
    }
  }
  if (!outside.empty() && experiment.level == Level::normalised) {
    cautions.push_back(
        fmt::format("The estimates of {} were levelled: this protocol scales each to full scale "
                    "before BSS Eval, "
                    "which can lower the image SDR and ISR by many dB. For figures that compare "
                    "with museval's, use the protocol museval.",
                    join(outside, ", ")));
  }
  if (std::vector<std::string> left_out = sheet.clips_left_out(); !left_out.empty()) {
    constexpr std::size_t kMaxNamed = 5;
    const std::size_t count = left_out.size();
    if (count > kMaxNamed) {
      left_out.resize(kMaxNamed);
      left_out.emplace_back("…");
    }
    cautions.push_back(
        fmt::format("Mono clips are scored as sources and stereo clips as images, and those "
                    "figures do not compare. "
                    "Averages and tests are of the {}, and leave out {} ({}). To score all alike, "
                    "set protocol.criteria to images.",
                    sheet.criteria(),
                    counted(count, sheet.criteria() == "images" ? "mono clip" : "stereo clip"),
                    join(left_out, "; ")));
  }
  if (const std::size_t songs = std::set(sheet.songs.begin(), sheet.songs.end()).size();
      songs < sheet.songs.size() && experiment.analysis.unit == Unit::clip &&
      !hypotheses_for(sheet.variants, experiment.analysis.comparisons).empty()) {
    cautions.push_back(fmt::format(
        "The {} clips are from {}. Clips of one song are not independent, so the tests and "
        "intervals overstate the evidence. To test by song, set protocol.unit to song.",
        sheet.songs.size(), counted(songs, "song")));
  }
  std::set<std::string> unlike;
  std::map<std::pair<std::size_t, std::string>, std::string> references;
  for (const ScoreRow& row : sheet.rows) {
    for (const auto& [source, origin] : row.origins) {
      if (!origin.reference.empty() &&
          references.try_emplace({row.clip, source}, origin.reference).first->second !=
              origin.reference) {
        unlike.insert(source);
      }
    }
  }
  if (!unlike.empty()) {
    cautions.push_back(fmt::format(
        "On some clips the methods have different references for {}, so those figures do not "
        "compare, and tests leave them out. scores.csv names the files.",
        join({unlike.begin(), unlike.end()}, ", ")));
  }
  return cautions;
}

}  // namespace qpcp
