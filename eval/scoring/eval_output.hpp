#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "eval/scoring/evaluation.hpp"
#include "qpcp/io/json.hpp"
#include "qpcp/solver/spellings.hpp"
#include "qpcp/tables/table.hpp"

// What `eval` prints, as tables and as JSON.

namespace qpcp {

inline Spellings<Measure> spellings(Measure /*type*/) {
  return {{Measure::sources, "sources"},
          {Measure::images, "images"},
          {Measure::v4, "v4"},
          {Measure::si_sdr, "si-sdr"},
          {Measure::global_sdr, "global-sdr"}};
}

Json evaluation_json(const Evaluation& result);
Table evaluation_table(const Evaluation& result, const std::string& track);

/// Each source's median and mean over the tracks that define it, and for stems the mean of those.
/// Splits are never pooled, nor are mono tracks, scored as `sources`, with stereo ones.
class TrackSummary {
 public:
  void add(const std::filesystem::path& track, const Evaluation& result);
  void add_failure(const std::string& track) { failed_.push_back(track); }

  [[nodiscard]] bool is_complete() const { return failed_.empty(); }

  /// With every track's own figures.
  [[nodiscard]] Json json() const;
  [[nodiscard]] std::vector<Table> tables() const;

 private:
  struct Set {
    std::map<std::string, std::vector<Scores>> sources;
    std::set<std::string> averaged;  ///< Those of the mean over sources.
    std::size_t tracks = 0;

    /// Only if every track has an estimate of each of those.
    [[nodiscard]] bool has_mean() const;

    /// The mean over sources of their medians, or of their means.
    [[nodiscard]] double over_sources(const Metric& figure, bool medians) const;
  };

  std::map<std::pair<std::string, Measure>, Set> sets_;
  Json tracks_ = Json::object();
  std::vector<std::string> failed_;
};

}  // namespace qpcp
