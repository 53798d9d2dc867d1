#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "qpcp/eval/score_sheet.hpp"

namespace qpcp {

/// A sheet's rows by variant, and what follows from all of them. It reads the sheet once, where the
/// sheet's own functions of the same names, which say what these give, read it for each answer.
class ScoreIndex {
 public:
  /// The sheet must outlive the index, and not change.
  explicit ScoreIndex(const ScoreSheet& sheet);

  [[nodiscard]] const ScoreSheet& sheet() const { return sheet_; }
  [[nodiscard]] const std::vector<std::string>& sources() const { return sources_; }
  [[nodiscard]] const std::vector<double>& lengths() const { return lengths_; }
  [[nodiscard]] bool is_mean(std::size_t source) const;

  [[nodiscard]] const std::vector<const ScoreRow*>& rows_of(std::size_t variant) const {
    return variants_.at(variant).rows;
  }
  [[nodiscard]] const std::vector<std::size_t>& sources_of(std::size_t variant) const {
    return variants_.at(variant).sources;
  }
  [[nodiscard]] const std::vector<std::size_t>& averaged(std::size_t variant) const {
    return variants_.at(variant).averaged;
  }
  [[nodiscard]] std::vector<std::size_t> sources_of(std::size_t variant, std::size_t other) const;

  [[nodiscard]] std::vector<double> column(std::size_t variant, std::size_t source,
                                           const Metric& metric) const;
  [[nodiscard]] std::vector<double> gains(std::size_t variant, std::size_t baseline,
                                          std::size_t source, const Metric& metric) const;

 private:
  struct OfVariant {
    std::vector<const ScoreRow*> rows;
    std::vector<std::size_t> sources;
    std::vector<std::size_t> averaged;
  };

  void find_sources(OfVariant& variant) const;

  const ScoreSheet& sheet_;
  std::string criteria_;
  std::vector<std::string> sources_;
  std::vector<double> lengths_;
  std::vector<OfVariant> variants_;
};

}  // namespace qpcp
