#pragma once

#include <string>
#include <vector>

#include "eval/scoring/clip_scorer.hpp"
#include "eval/tables/requested.hpp"
#include "eval/tables/tuning.hpp"
#include "qpcp/datasets/dataset.hpp"
#include "qpcp/eval/analysis.hpp"
#include "runner/config/variants.hpp"

namespace qpcp {

/// A resolved config in the types of the libraries that carry it out.
struct Experiment {
  Json config;  ///< For run.json, with the solver's settings spelled out if all methods share them.
  Dataset dataset;
  LoadSettings load;
  Level level = Level::untouched;
  Scoring scoring = Scoring::v3;
  std::vector<VariantPlan> variants;  ///< With every point of the grids.
  AnalysisOptions analysis;
  std::vector<std::string> previewed_clips;
  std::optional<TuningOptions> tuning{};
};

/// The variants as the tables know them.
inline std::vector<Variant> rows_of(const std::vector<VariantPlan>& variants) {
  return {variants.begin(), variants.end()};
}

/// The variants that are not tuned, and the first point of each row that is.
std::vector<VariantPlan> one_for_each_row(const std::vector<VariantPlan>& variants);

/// Of a resolved config that has `tuning`.
TuningOptions read_tuning(const Json& config);

/// Throws InputError if a table's name or rows are not valid.
std::vector<TableRequest> read_tables(const Json& config, const std::vector<Variant>& variants);

/// How a resolved config's scores are averaged and tested. Throws InputError if it compares what is
/// not among the variants.
AnalysisOptions read_analysis(const Json& config, const std::vector<Variant>& variants);

/// Looks at no file. Throws InputError for settings that are each valid but do not go together.
Experiment make_experiment(const Json& resolved);

}  // namespace qpcp
