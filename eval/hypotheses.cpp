#include "eval/hypotheses.hpp"

#include <fmt/format.h>
#include <set>
#include <stdexcept>

#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// What a claim's two sides are paired by: all that the config fixes, and not what tuning chose.
GridPoint fixed_settings(const Variant& variant) {
  GridPoint fixed = variant.point;
  bool gridded_refinement = false;
  if (variant.k) {
    gridded_refinement = std::erase_if(fixed, [](const auto& setting) {
                           return is_refinement_key(setting.first);
                         }) > 0;
    fixed["k"] = variant.k_text();
    fixed["refinement"] = variant.refinement;
  }
  std::erase_if(fixed, [&](const auto& setting) {
    return variant.tuned && (variant.point.contains(setting.first) ||
                             (gridded_refinement && setting.first == "refinement"));
  });
  return fixed;
}

std::vector<GridPoint> fixed_settings(const std::vector<Variant>& variants) {
  std::vector<GridPoint> settings;
  settings.reserve(variants.size());
  for (const Variant& variant : variants) {
    settings.push_back(fixed_settings(variant));
  }
  return settings;
}

/// Whether the two have the same value for each key that both have, but for `ignored`.
bool agree(const GridPoint& a, const GridPoint& b, std::string_view ignored = "") {
  return std::ranges::all_of(a, [&](const auto& setting) {
    const auto other = b.find(setting.first);
    return other == b.end() || other->second == setting.second || setting.first == ignored;
  });
}

/// By variant of one side of a comparison, the settings in which that side's variants differ.
std::map<std::size_t, GridPoint> side_named(const std::vector<Variant>& variants,
                                            const std::string& name) {
  std::map<std::size_t, GridPoint> side;
  std::map<std::string, std::set<std::string>> values;
  for (const std::size_t index : variants_named(variants, name)) {
    for (const auto& [key, value] : side[index] = fixed_settings(variants[index])) {
      values[key].insert(value);
    }
  }
  for (auto& [index, settings] : side) {
    std::erase_if(settings, [&](const auto& setting) { return values[setting.first].size() == 1; });
  }
  return side;
}

/// The paper's methods in its order, each of which is to beat the one before it.
class Ladder {
 public:
  Ladder(const std::vector<Variant>& variants, const std::vector<GridPoint>& settings)
      : variants_(variants),
        settings_(settings),
        rungs_(variants.size(), kNone),
        rungs_below_(variants.size(), kNone),
        is_top_(variants.size(), true) {
    std::vector<std::string> order{"real", "complex", "quaternion"};
    for (std::size_t index = 0; index < variants.size(); ++index) {
      const Variant& variant = variants[index];
      const auto rung = std::ranges::find(order, variant.method);
      // Under a recipe that sees the labels, one of the three keeps its rung.
      if (variant.role == Role::pcp || (variant.role == Role::oracle && rung != order.end())) {
        rungs_[index] = rung - order.begin();
        if (rungs_[index] == std::ssize(order)) {
          order.push_back(variant.method);
        }
      }
    }
    for (std::size_t upper = 0; upper < variants.size(); ++upper) {
      for (std::size_t lower = 0; lower < variants.size(); ++lower) {
        if (rungs_[lower] != kNone && rungs_[lower] < rungs_[upper] &&
            agree(settings[upper], settings[lower])) {
          rungs_below_[upper] = std::max(rungs_below_[upper], rungs_[lower]);
          is_top_[lower] = false;
        }
      }
    }
  }

  /// Any other method but an oracle challenges the top.
  [[nodiscard]] bool challenges(std::size_t variant, std::size_t baseline) const {
    const bool with_oracle =
        variants_[variant].role == Role::oracle || variants_[baseline].role == Role::oracle;
    return rungs_[baseline] != kNone &&
           (rungs_[variant] != kNone ? rungs_[baseline] == rungs_below_[variant]
                                     : !with_oracle && is_top_[baseline]) &&
           agree(settings_[variant], settings_[baseline]);
  }

 private:
  static constexpr std::ptrdiff_t kNone = -1;

  const std::vector<Variant>& variants_;
  const std::vector<GridPoint>& settings_;
  std::vector<std::ptrdiff_t> rungs_;
  std::vector<std::ptrdiff_t> rungs_below_;  ///< The nearest that the run has at these settings.
  std::vector<bool> is_top_;
};

}  // namespace

std::vector<std::size_t> variants_named(const std::vector<Variant>& variants,
                                        const std::string& name) {
  std::vector<std::size_t> named;
  std::vector<std::string> labels;
  for (std::size_t index = 0; index < variants.size(); ++index) {
    const Variant& variant = variants[index];
    labels.push_back(variant.before_tuning().label());
    if (name == "*" || variant.method == name || labels.back() == name) {
      named.push_back(index);
    }
  }
  if (named.empty()) {
    constexpr std::size_t kMostListed = 50;
    throw std::invalid_argument(
        fmt::format("'{}' is neither a method of this run nor one of its variants: {}", name,
                    labels.size() > kMostListed ? first_few(labels) : join(labels, "; ")));
  }
  return named;
}

std::vector<Hypothesis> hypotheses_for(const std::vector<Variant>& variants) {
  const std::vector<GridPoint> settings = fixed_settings(variants);
  const Ladder ladder(variants, settings);
  std::vector<Hypothesis> hypotheses;
  for (std::size_t index = 0; index < variants.size(); ++index) {
    const Variant& variant = variants[index];
    for (std::size_t other = 0; other < variants.size(); ++other) {
      const Variant& baseline = variants[other];
      if (ladder.challenges(index, other)) {
        hypotheses.push_back({Hypothesis::Kind::method, index, other});
      } else if (variant.refinement != kUnrefined && baseline.refinement == kUnrefined &&
                 variant.method == baseline.method &&
                 agree(settings[index], settings[other], "refinement")) {
        hypotheses.push_back({Hypothesis::Kind::refinement, index, other});
      }
    }
  }
  return hypotheses;
}

std::vector<Hypothesis> hypotheses_for(const std::vector<Variant>& variants,
                                       const std::vector<NamedComparison>& comparisons) {
  if (comparisons.empty()) {
    return hypotheses_for(variants);
  }
  std::vector<Hypothesis> hypotheses;
  std::set<std::pair<std::size_t, std::size_t>> known;
  for (const auto& [method, baseline] : comparisons) {
    const auto upper = side_named(variants, method);
    const auto lower = side_named(variants, baseline);
    bool paired = false;
    for (const auto& [a, settings] : upper) {
      for (const auto& [b, others] : lower) {
        const bool pair = a != b && agree(settings, others);
        paired |= pair;
        if (pair && known.emplace(a, b).second) {
          hypotheses.push_back({Hypothesis::Kind::method, a, b});
        }
      }
    }
    if (!paired) {
      throw std::invalid_argument(fmt::format(
          "'{}' and '{}' have no two variants of one k and refinement, and one point of a grid",
          method, baseline));
    }
  }
  return hypotheses;
}

std::vector<std::size_t> claims_in_cells(const std::vector<Variant>& variants,
                                         const std::vector<Hypothesis>& hypotheses) {
  const std::vector<GridPoint> settings = fixed_settings(variants);
  // A method that has no k or refinement joins its baseline's cell, and so does an outside system.
  const auto cell_of = [&](const Hypothesis& claim) -> const GridPoint& {
    const Variant& variant = variants[claim.variant];
    return settings[variant.k && variant.role != Role::external ? claim.variant : claim.baseline];
  };
  std::vector<std::size_t> counts;
  counts.reserve(hypotheses.size());
  for (const Hypothesis& claim : hypotheses) {
    counts.push_back(std::ranges::count_if(hypotheses, [&](const Hypothesis& other) {
      return agree(cell_of(claim), cell_of(other));
    }));
  }
  return counts;
}

}  // namespace qpcp
