#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "qpcp/datasets/dataset.hpp"
#include "qpcp/datasets/loader.hpp"
#include "qpcp/eval/score_sheet.hpp"
#include "qpcp/io/json.hpp"
#include "qpcp/runner/level.hpp"
#include "qpcp/separation/separator.hpp"

namespace qpcp {

/// A variant, and what it takes to compute it. Which fields count depends on its role.
struct Treatment {
  Variant variant;
  Field method = Field::real;
  Refinement refinement{};
  Oracle oracle = Oracle::binary;
  std::filesystem::path estimates{};
  /// Every setting that its scores depend on, and no other.
  Json settings{};
};

/// A resolved config in the types of the libraries that carry it out.
struct Experiment {
  Json config;
  Dataset dataset;
  LoadSettings load;
  Framing framing;
  PcpOptions solver;
  Level level = Level::untouched;
  /// PCP by k, refinement and method; then outside systems; then oracles.
  std::vector<Treatment> treatments;
  std::vector<std::string> previewed_clips;
};

/// Throws InputError for settings that are each valid but do not go together.
Experiment make_experiment(const Json& resolved);

}  // namespace qpcp
