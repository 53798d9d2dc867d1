#pragma once

#include <string>
#include <vector>

#include "eval/scoring/clip_scorer.hpp"
#include "qpcp/datasets/dataset.hpp"
#include "qpcp/eval/analysis.hpp"
#include "runner/config/variants.hpp"

namespace qpcp {

/// A resolved config in the types of the libraries that carry it out.
struct Experiment {
  Json config;  ///< With the solver's settings spelled out too, for run.json.
  Dataset dataset;
  LoadSettings load;
  Level level = Level::untouched;
  Scoring scoring = Scoring::v3;
  std::vector<VariantPlan> variants;
  AnalysisOptions analysis;
  std::vector<std::string> previewed_clips;

  /// The variants as the tables know them.
  [[nodiscard]] std::vector<Variant> rows() const { return {variants.begin(), variants.end()}; }
};

/// How a resolved config's scores are averaged and tested. Throws InputError if it compares what is
/// not among the variants.
AnalysisOptions read_analysis(const Json& config, const std::vector<Variant>& variants);

/// Looks at no file. Throws InputError for settings that are each valid but do not go together.
Experiment make_experiment(const Json& resolved);

}  // namespace qpcp
