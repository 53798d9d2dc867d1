#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "qpcp/eval/scores.hpp"

namespace qpcp {

inline constexpr std::size_t kVoice = 0;
inline constexpr std::size_t kAccompaniment = 1;
inline constexpr std::array<std::string_view, 2> kSourceNames{"vocals", "accompaniment"};

/// What the tables call the mean over a system's stems.
inline constexpr std::string_view kMeanOverSources = "mean";

inline constexpr std::string_view kUnrefined = "none";

/// What a method is in the tables, and so which tests it gets by default.
enum class Role {
  pcp,       ///< One of the paper's three.
  external,  ///< An outside system.
  oracle,    ///< It sees the true sources or the labels: a ceiling, not a competitor.
  baseline,  ///< Any other method that comes with qpcp.
};

/// Settings by their keys in a config, such as "stft.window", each with its value as JSON.
using GridPoint = std::map<std::string, std::string>;

/// A grid's value as labels show it: a string loses its quotes.
std::string shown_value(const std::string& json);

/// A method, with any k, refinement and point of its grid: one row of the tables.
struct Variant {
  Role role = Role::pcp;
  std::string method;
  std::optional<double> k;  ///< For PCP, and for a function or a grid that has one.
  std::string refinement{kUnrefined};
  GridPoint point{};   ///< With k and the refinement, if the grid has those.
  bool tuned = false;  ///< The point is chosen on the tuning clips.

  bool operator==(const Variant&) const = default;

  /// k in its shortest form; empty if there is none.
  [[nodiscard]] std::string k_text() const;

  /// What the point has beyond k and the refinement: ", stft.window = 1024".
  [[nodiscard]] std::string point_text() const;

  /// "complex, k = 1.5, soft, stft.window = 1024".
  [[nodiscard]] std::string label() const;

  /// Whether it is one of the oracles whose names already say so.
  [[nodiscard]] bool is_ideal_mask() const {
    return role == Role::oracle && method.starts_with("ideal-");
  }

  /// " (oracle)" for any other oracle, to follow its name wherever it is shown.
  [[nodiscard]] std::string oracle_mark() const {
    return role == Role::oracle && !is_ideal_mask() ? " (oracle)" : "";
  }

  /// Without what tuning chooses. The points that compete for one row agree in this.
  [[nodiscard]] Variant before_tuning() const;
};

/// Whether a grid's key stands for the refinement.
inline bool is_refinement_key(std::string_view key) {
  return key == "refinement" || key == "refinements";
}

/// The files that made a source's scores, as in "mixture.wav - vocals.wav".
struct SourceOrigin {
  std::string reference;
  std::string estimate;  ///< Empty if a method made it in memory.
  bool in_mean = false;  ///< It is one of the finest stems, which the mean over sources is of.
};

/// What one variant scored on one clip.
struct ScoreRow {
  std::size_t clip = 0;
  std::size_t variant = 0;
  double seconds = 0;             ///< The clip's length.
  std::array<Scores, 2> sources;  ///< The voice and the accompaniment.
  std::string criteria{};  ///< BSS Eval's "sources", "images" or "v4"; empty if that is unknown.
  std::map<std::string, Scores> stems{};  ///< Any other sources, such as the drums.
  std::map<std::string, SourceOrigin>
      origins{};  ///< Of every source that it has, if they are known.

  /// Null if the variant does not estimate this source.
  [[nodiscard]] const Scores* find(const std::string& source) const;
  [[nodiscard]] SourceOrigin origin(const std::string& source) const;

  /// Whether it may share an average with rows of those criteria.
  [[nodiscard]] bool compares_with(const std::string& usual) const {
    return criteria.empty() || criteria == usual;
  }
};

/// All the scores of a run. To ask for many columns, make a ScoreIndex of it.
struct ScoreSheet {
  std::vector<std::string> clips;  ///< Also those without rows.
  std::vector<Variant> variants;
  std::vector<ScoreRow> rows;        ///< By clip, then by variant.
  std::vector<std::string> songs{};  ///< Each clip's song. If empty, each clip is a song.

  /// The criteria that most rows were scored by. Figures of different criteria do not compare, so
  /// the other rows stay out of every `column`, and thus of averages and tests.
  [[nodiscard]] std::string criteria() const;

  /// The clips that have rows of other criteria.
  [[nodiscard]] std::vector<std::string> clips_left_out() const;

  /// What a source's index stands for: the voice, the accompaniment, any stems, and then their
  /// mean.
  [[nodiscard]] std::vector<std::string> sources() const;

  /// The sources that a variant estimates, and those that each of two does.
  [[nodiscard]] std::vector<std::size_t> sources_of(std::size_t variant) const;
  [[nodiscard]] std::vector<std::size_t> sources_of(std::size_t variant, std::size_t other) const;

  /// The sources that a variant's mean is of; none unless it has the same stems on every clip.
  [[nodiscard]] std::vector<std::size_t> averaged(std::size_t variant) const;

  /// One value for each clip; NaN where it is undefined, missing or left out.
  [[nodiscard]] std::vector<double> column(std::size_t variant, std::size_t source,
                                           const Metric& metric) const;

  /// One variant's column less another's; NaN also where their references are different files.
  [[nodiscard]] std::vector<double> gains(std::size_t variant, std::size_t baseline,
                                          std::size_t source, const Metric& metric) const;

  /// Each clip's length; zero if it has no row.
  [[nodiscard]] std::vector<double> lengths() const;

  /// BSS Eval's metrics, less ISR if no row has one, and NSDR if the rows are all museval's.
  [[nodiscard]] std::vector<Metric> metrics() const;

  /// Those, then by kind the other metrics that some row has.
  [[nodiscard]] std::vector<Metric> all_metrics() const;

  /// A variant's label, without k if the run has only one, and with its `oracle_mark`.
  [[nodiscard]] std::string short_label(std::size_t variant) const;

  /// The distinct values of k, in the variants' order.
  [[nodiscard]] std::vector<double> k_values() const;
};

/// a − b, element by element.
std::vector<double> differences(std::vector<double> a, const std::vector<double>& b);

}  // namespace qpcp
