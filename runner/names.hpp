#pragma once

#include <nlohmann/json.hpp>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "qpcp/audio/framing.hpp"
#include "qpcp/datasets/loader.hpp"
#include "qpcp/eval/analysis.hpp"
#include "qpcp/runner/clip_scorer.hpp"
#include "qpcp/solver/options.hpp"

// How enumerations are spelled in configs and records. The schema's choices come from here, and a
// name or value that is not listed throws.

namespace qpcp {

template <typename Enum>
using Spellings = std::vector<std::pair<Enum, std::string>>;

// clang-format off
inline Spellings<Resampling> spellings(Resampling /*type*/) {
  return {{Resampling::decimate, "decimate"}, {Resampling::band_limited, "band_limited"}};
}
inline Spellings<Mixing> spellings(Mixing /*type*/) {
  return {{Mixing::as_recorded, "as_recorded"}, {Mixing::equal_energy, "equal_energy"}};
}
inline Spellings<UpdateOrder> spellings(UpdateOrder /*type*/) {
  return {{UpdateOrder::sparse_first, "sparse_first"},
          {UpdateOrder::low_rank_first, "low_rank_first"}};
}
inline Spellings<Edges> spellings(Edges /*type*/) {
  return {{Edges::whole_frames, "whole_frames"}, {Edges::padded, "padded"}};
}
inline Spellings<Level> spellings(Level /*type*/) {
  return {{Level::normalised, "normalised"}, {Level::untouched, "untouched"}};
}
inline Spellings<ExcerptBounds> spellings(ExcerptBounds /*type*/) {
  return {{ExcerptBounds::inclusive, "inclusive"}, {ExcerptBounds::exact, "exact"}};
}
inline Spellings<Scoring> spellings(Scoring /*type*/) {
  return {{Scoring::v3, "v3"}, {Scoring::images, "images"}, {Scoring::v4, "v4"}};
}
inline Spellings<Average> spellings(Average /*type*/) {
  return {{Average::mean, "mean"}, {Average::median, "median"}};
}
inline Spellings<Tested> spellings(Tested /*type*/) {
  return {{Tested::bss_eval, "bss_eval"}, {Tested::all, "all"}};
}
inline Spellings<TestFamily> spellings(TestFamily /*type*/) {
  return {{TestFamily::cell, "cell"}, {TestFamily::run, "run"}};
}
inline Spellings<Profile> spellings(Profile /*type*/) {
  return {{Profile::exact, "exact"}, {Profile::fast, "fast"}, {Profile::optimal, "optimal"}};
}
inline Spellings<Precision> spellings(Precision /*type*/) {
  return {{Precision::full, "double"}, {Precision::mixed, "mixed"}, {Precision::single, "single"}};
}
inline Spellings<Decomposition> spellings(Decomposition /*type*/) {
  return {{Decomposition::automatic, "automatic"}, {Decomposition::gram, "gram"},
          {Decomposition::svd, "svd"}};
}
inline Spellings<Role> spellings(Role /*type*/) {
  return {{Role::pcp, "pcp"}, {Role::external, "external"}, {Role::oracle, "oracle"},
          {Role::baseline, "baseline"}};
}
// clang-format on

template <typename Enum>
concept Spelled = std::is_enum_v<Enum> && requires(Enum value) {
  spellings(value);
};

template <Spelled Enum>
std::vector<std::string> names_of() {
  std::vector<std::string> names;
  for (auto& [value, name] : spellings(Enum{})) {
    names.push_back(std::move(name));
  }
  return names;
}

}  // namespace qpcp

template <qpcp::Spelled Enum>
struct nlohmann::adl_serializer<Enum> {
  static void to_json(json& text, Enum value) {
    for (const auto& [known, name] : qpcp::spellings(value)) {
      if (known == value) {
        text = name;
        return;
      }
    }
    throw std::logic_error("a value has no spelling in names.hpp");
  }

  static void from_json(const json& text, Enum& value) {
    for (const auto& [known, name] : qpcp::spellings(Enum{})) {
      if (text == name) {
        value = known;
        return;
      }
    }
    throw std::invalid_argument(text.dump() + " is not a name that this qpcp knows");
  }
};
