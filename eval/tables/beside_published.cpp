#include "eval/tables/beside_published.hpp"

#include <fmt/format.h>
#include <fnmatch.h>
#include <algorithm>
#include <cmath>
#include <set>

#include "eval/tables/figures.hpp"
#include "qpcp/io/digest.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// The variant that a row stands beside: by its label, or by its method's name if that has one.
std::optional<std::size_t> variant_for(const DeclaredRow& row, const ScoreSheet& sheet) {
  for (std::size_t index = 0; index < sheet.variants.size(); ++index) {
    const Variant& variant = sheet.variants[index];
    if (variant.label() == row.variant ||
        (variant.method == row.variant &&
         std::ranges::count(sheet.variants, row.variant, &Variant::method) == 1)) {
      return index;
    }
  }
  return std::nullopt;
}

/// How near our figures come to a paper's.
class Agreement {
 public:
  void add(const std::string& place, double difference, bool their_dagger, const Cell& ours,
           bool tested) {
    if (!std::isnan(difference) && (place_.empty() || std::abs(difference) > std::abs(largest_))) {
      largest_ = difference;
      place_ = place;
    }
    theirs_ += their_dagger ? 1 : 0;
    shared_ += their_dagger && ours.dagger ? 1 : 0;
    extra_ += !their_dagger && ours.dagger ? 1 : 0;
    tested_ += tested || their_dagger ? 1 : 0;
  }

  [[nodiscard]] std::vector<std::string> notes() const {
    std::vector<std::string> notes;
    if (!place_.empty()) {
      notes.push_back(fmt::format("The largest difference is {} dB, in {}.",
                                  format_difference(largest_), place_));
    }
    if (theirs_ > 0) {  // A paper without any may have made no tests.
      notes.push_back(fmt::format(
          "Daggers agree in {} of {}: we have {} of the paper's {}, and {} that it lacks.",
          tested_ - (theirs_ - shared_) - extra_, counted(tested_, "tested figure"), shared_,
          theirs_, extra_));
    }
    return notes;
  }

 private:
  double largest_ = 0;
  std::string place_;
  std::size_t tested_ = 0;
  std::size_t theirs_ = 0;  // This and the next two count daggers.
  std::size_t shared_ = 0;
  std::size_t extra_ = 0;
};

class Reproduction {
 public:
  Reproduction(const DeclaredTable& paper, const ScoreSheet& sheet, const Analysis& analysis,
               const RunDescription& run)
      : paper_(paper), sheet_(sheet), analysis_(analysis), run_(run) {
    std::ranges::copy_if(kAllMetrics, std::back_inserter(metrics_), [&](const Metric& metric) {
      return std::ranges::any_of(paper.rows, [&](const DeclaredRow& row) {
        return !std::isnan(row.scores.*metric.value);
      });
    });
  }

  [[nodiscard]] bool has_our_measure() const {
    return paper_.average == analysis_.options.average && paper_.v4 == (sheet_.criteria() == "v4");
  }

  [[nodiscard]] Table table() const {
    const std::string obstacle = why_not_comparable();
    Table table{
        fmt::format("{} published {}", obstacle.empty() ? "Beside the" : "The", paper_.name),
        {"Method", "Part", "Figures", "n"},
        3,
        {},
        {fmt::format("Published figures: {}, {}.", paper_.paper, paper_.name)}};
    for (const Metric& metric : metrics_) {
      table.header.emplace_back(paper_.average == Average::mean ? metric.heading : metric.label());
    }
    table.notes.push_back(
        obstacle.empty()
            ? fmt::format("Differences are ours minus the published. Our clips agree with the "
                          "paper's in number{}.",
                          paper_.names_sha256.empty() ? "" : " and in their names")
            : fmt::format("{}: this is not a reproduction of {}, and the figures do not compare.",
                          obstacle, paper_.name));
    Agreement agreement;
    for (const DeclaredRow& row : paper_.rows) {
      table.rows.push_back({{row.label},
                            {part_name(sources_, row.source)},
                            {"published"},
                            {std::to_string(paper_.clips)}});
      for (const Metric& metric : metrics_) {
        table.rows.back().push_back(
            {format_decibels(row.scores.*metric.value), !std::isnan(row.daggers.*metric.value)});
      }
      if (obstacle.empty() && !row.variant.empty()) {
        add_ours(row, table, agreement);
      }
    }
    std::ranges::move(agreement.notes(), std::back_inserter(table.notes));
    std::ranges::move(notes_on_settings(), std::back_inserter(table.notes));
    return table;
  }

 private:
  [[nodiscard]] std::string why_not_comparable() const {
    const std::vector<double> lengths = sheet_.lengths();
    const std::size_t scored = lengths.size() - std::ranges::count(lengths, 0);
    if (scored != paper_.clips) {
      return fmt::format("Ours are from {}, not the paper's {}", counted(scored, "clip"),
                         paper_.clips);
    }
    if (!paper_.names_sha256.empty() &&
        sha256(join(sheet_.clips, "\n") + '\n') != paper_.names_sha256) {
      return "Our clips have other names than the paper's";
    }
    if (run_.layout == "msd100" && std::ranges::all_of(sheet_.clips, [](const std::string& clip) {
          return fnmatch("*/[01][0-9][0-9] - *", clip.c_str(), 0) == 0;
        })) {
      return "Our songs are numbered as those of DSD100, which is remixed";
    }
    return has_our_measure() ? "" : "Our average or version of BSS Eval is not the paper's";
  }

  /// Of the variants that correspond to the paper's rows.
  [[nodiscard]] std::vector<std::string> notes_on_settings() const {
    std::set<std::string> compared;
    std::set<std::string> differences;
    for (const DeclaredRow& row : paper_.rows) {
      const std::optional<std::size_t> variant = variant_for(row, sheet_);
      if (!variant || !row.same_method || *variant >= run_.settings.size()) {
        continue;
      }
      for (const auto& [key, ours] : run_.settings[*variant]) {
        if (const auto theirs = paper_.settings.find(key); theirs != paper_.settings.end()) {
          compared.insert(key);
          differences.insert(ours == theirs->second
                                 ? ""
                                 : fmt::format("{} is {}, not {}", key, ours, theirs->second));
        }
      }
    }
    differences.erase("");
    if (compared.empty()) {
      return {};
    }
    if (differences.empty()) {
      return {fmt::format("Our settings are the paper's, in all {} that were compared.",
                          compared.size())};
    }
    std::vector<std::string> notes{fmt::format(
        "Unlike the paper's settings, {}.", join({differences.begin(), differences.end()}, "; "))};
    if (differences.contains("solver.profile is fast, not exact")) {
      notes.emplace_back(
          "The profile fast only stops the same loop sooner. On qpcp's test recordings its scores "
          "are within 0.02 dB of those of exact.");
    }
    return notes;
  }

  void add_ours(const DeclaredRow& row, Table& table, Agreement& agreement) const {
    const std::optional<std::size_t> variant = variant_for(row, sheet_);
    if (!variant ||
        std::cmp_not_equal(std::ranges::count(sheet_.rows, *variant, &ScoreRow::variant),
                           paper_.clips)) {
      table.notes.push_back(fmt::format("The run lacks {} '{}', for {}.",
                                        variant ? "some clips of" : "a single variant", row.variant,
                                        row.label));
      return;
    }
    const std::string label = sheet_.short_label(*variant);
    std::vector<Cell> ours{{label == row.label ? "" : label}, {}, {"ours"}, {}};
    std::vector<Cell> gaps{{}, {}, {"difference"}, {}};
    std::vector<std::size_t> counts;
    for (const Metric& metric : metrics_) {
      const SummaryCell* cell = find_cell(analysis_, sources_, *variant, row.source, metric.name);
      const double value = cell == nullptr ? kUndefined : cell->interval(paper_.average).value;
      counts.push_back(cell == nullptr ? 0 : cell->clips);
      ours.push_back(cell == nullptr ? Cell{format_decibels(value)}
                                     : figure_of(*cell, sheet_, analysis_));
      const double difference = value - row.scores.*metric.value;
      gaps.push_back({format_difference(difference)});
      if (row.same_method && metric.in_decibels() && !std::isnan(row.scores.*metric.value)) {
        agreement.add(fmt::format("{} of {} by {}", analysis_.options.name_of_average(metric),
                                  row.source, row.label),
                      difference, !std::isnan(row.daggers.*metric.value), ours.back(),
                      cell != nullptr && !cell->verdicts.empty());
      }
    }
    ours[3] = {count_range(counts)};
    table.rows.insert(table.rows.end(), {ours, gaps});
  }

  const DeclaredTable& paper_;
  const ScoreSheet& sheet_;
  const Analysis& analysis_;
  const RunDescription& run_;
  std::vector<std::string> sources_ = sheet_.sources();
  std::vector<Metric> metrics_;  ///< Those that the paper has.
};

}  // namespace

std::vector<Table> beside_published(const ScoreSheet& sheet, const Analysis& analysis,
                                    const RunDescription& run) {
  const std::vector<DeclaredTable> theirs = chan_and_yang(run.layout);
  const bool declared = !run.published.empty();
  std::vector<Table> tables;
  for (DeclaredTable paper : declared ? run.published : theirs) {
    std::erase_if(paper.rows,
                  [&](const DeclaredRow& row) { return !declared && !variant_for(row, sheet); });
    const bool by_the_authors = !theirs.empty() && paper.paper == theirs[0].paper;
    if (by_the_authors && paper.settings.empty()) {  // Released configs do not state them.
      paper.settings = theirs[0].settings;
    }
    if (const Reproduction reproduction(paper, sheet, analysis, run);
        declared || reproduction.has_our_measure()) {
      tables.push_back(reproduction.table());
      tables.back().name =
          tables.size() == 1 ? "published" : fmt::format("published-{}", tables.size());
      if (by_the_authors && run.settings.empty() && !run.authors_settings) {
        tables.back().notes.emplace_back("This run's settings are not those of the authors' code.");
      }
    }
  }
  return tables;
}

}  // namespace qpcp
