#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qpcp/eval/scores.hpp"

namespace qpcp {

inline constexpr std::size_t kVoice = 0;
inline constexpr std::size_t kAccompaniment = 1;
inline constexpr std::array<std::string_view, 2> kSourceNames{"vocals", "accompaniment"};

inline constexpr std::string_view kUnrefined = "none";

enum class Role {
  pcp,
  external,  ///< Estimates made by another system.
  oracle,    ///< A mask built from the true sources: a ceiling, not a competitor.
};

/// One way of separating every clip.
struct Variant {
  Role role = Role::pcp;
  std::string method;
  std::optional<double> k;  ///< For PCP only.
  std::string refinement{kUnrefined};

  bool operator==(const Variant&) const = default;

  /// k in its shortest form; empty if there is none.
  [[nodiscard]] std::string k_text() const;

  /// "complex, k = 1.5, soft".
  [[nodiscard]] std::string label() const;
};

/// What one variant scored on one clip.
struct ScoreRow {
  std::size_t clip = 0;
  std::size_t variant = 0;
  double seconds = 0;  ///< The clip's length.
  std::array<Scores, 2> sources;
};

/// All the scores of a run.
struct ScoreSheet {
  std::vector<std::string> clips;  ///< Also those without rows.
  std::vector<Variant> variants;
  std::vector<ScoreRow> rows;  ///< By clip, then by variant.

  /// One value for each clip; NaN where it is undefined or missing.
  [[nodiscard]] std::vector<double> column(std::size_t variant, std::size_t source,
                                           const Metric& metric) const;

  /// Each clip's length; zero if it has no row.
  [[nodiscard]] std::vector<double> lengths() const;

  /// All metrics, less ISR if no row has one.
  [[nodiscard]] std::vector<Metric> metrics() const;

  /// A variant's label, without k if the run has only one.
  [[nodiscard]] std::string short_label(std::size_t variant) const;

  /// The distinct values of k, in the variants' order.
  [[nodiscard]] std::vector<double> k_values() const;
};

/// a − b, element by element.
std::vector<double> differences(std::vector<double> a, const std::vector<double>& b);

}  // namespace qpcp
