#pragma once

#include <nlohmann/json.hpp>

#include "eval/scoring/clip_scorer.hpp"
#include "qpcp/audio/framing.hpp"
#include "qpcp/datasets/loader.hpp"
#include "qpcp/eval/analysis.hpp"
#include "qpcp/solver/spellings.hpp"

// How the other enumerations are spelled in configs and records. The schema's choices come from
// here, and a name or value that is not listed throws.

namespace qpcp {

// clang-format off
inline Spellings<Resampling> spellings(Resampling /*type*/) {
  return {{Resampling::decimate, "decimate"}, {Resampling::band_limited, "band_limited"}};
}
inline Spellings<Mixing> spellings(Mixing /*type*/) {
  return {{Mixing::as_recorded, "as_recorded"}, {Mixing::equal_energy, "equal_energy"},
          {Mixing::active_level, "active_level"}};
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
inline Spellings<Unit> spellings(Unit /*type*/) {
  return {{Unit::clip, "clip"}, {Unit::song, "song"}};
}
inline Spellings<TestFamily> spellings(TestFamily /*type*/) {
  return {{TestFamily::cell, "cell"}, {TestFamily::run, "run"}};
}
inline Spellings<Role> spellings(Role /*type*/) {
  return {{Role::pcp, "pcp"}, {Role::external, "external"}, {Role::oracle, "oracle"},
          {Role::baseline, "baseline"}};
}
// clang-format on

}  // namespace qpcp

template <qpcp::Spelled Enum>
struct nlohmann::adl_serializer<Enum> {
  static void to_json(json& text, Enum value) { text = qpcp::name_of(value); }
  static void from_json(const json& text, Enum& value) {
    value = qpcp::named<Enum>(text.get<std::string>());
  }
};
