#pragma once

#include "qpcp/tables/result_tables.hpp"

namespace qpcp {

/// How scores that were computed again differ from the stored ones.
struct ScoreCheck {
  Table table;                    ///< Each variant's largest difference.
  std::size_t scores = 0;         ///< Those that were compared.
  double largest_difference = 0;  ///< Infinite if a score is defined on one side alone.
  std::string largest_place;
  std::vector<std::string>
      unchecked;  ///< Stored results of the fresh clips that were not computed.
  std::vector<std::string> changed_daggers;  ///< In words, the tests whose verdicts change.
  std::size_t tests = 0;
};

/// `fresh` may have only some of the clips. The tests are then made on the stored sheet, once as it
/// is and once with the fresh scores put in. `fresh` is taken to six decimals, as in scores.csv.
ScoreCheck check_scores(ScoreSheet stored, const ScoreSheet& fresh, TestFamily family,
                        const AnalysisOptions& options);

}  // namespace qpcp
