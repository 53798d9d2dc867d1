#pragma once

#include "separation/internal/stage.hpp"

namespace qpcp::internal {

/// What a recipe takes: its stages, and the providers of what those need.
struct Plan {
  explicit Plan(const Recipe& recipe);

  /// The most that the steps hold beside the mixture and the voice.
  [[nodiscard]] double memory(const Sizes& sizes) const;

  std::vector<const Stage*> stages;
  std::vector<Step> steps;         ///< In their order.
  std::vector<Step> stereo_steps;  ///< Those that follow, once the voice has two channels.
  std::set<Product> computed;
};

}  // namespace qpcp::internal
