#pragma once

#include <string>
#include <vector>

#include "qpcp/eval/analysis.hpp"
#include "qpcp/tables/published.hpp"
#include "qpcp/tables/table.hpp"

namespace qpcp {

/// What the tables must say about where their figures come from.
struct RunDescription {
  std::string title;
  std::string layout;
  std::string protocol;  ///< Its name, and the settings that were changed.
  /// Whether all is as in the code behind the published tables. It counts only without `settings`.
  bool authors_settings = false;
  bool synthetic = false;
  TestFamily family = TestFamily::cell;
  std::vector<std::string> cautions{};  ///< What a reader might otherwise get wrong.
  std::vector<DeclaredTable> published{};
  std::string oracle_handicap{};         ///< What the protocol takes from the oracles, if anything.
  std::vector<SettingTexts> settings{};  ///< By variant, to hold against those of a paper.
  std::string tuning{};                  ///< What was chosen, and on which clips.
};

/// BSS Eval's figures in the shape of the paper's tables; then any published ones; then the
/// whole-track figures; then each claim's verdicts, if a variant has several baselines; then
/// outside systems' ranking and files.
std::vector<Table> result_tables(const ScoreSheet& sheet, const Analysis& analysis,
                                 const RunDescription& run);

Table tests_table(const ScoreSheet& sheet, const Analysis& analysis);

}  // namespace qpcp
