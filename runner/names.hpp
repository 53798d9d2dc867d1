#pragma once

#include <nlohmann/json.hpp>

#include "qpcp/audio/framing.hpp"
#include "qpcp/datasets/dataset.hpp"
#include "qpcp/datasets/loader.hpp"
#include "qpcp/eval/analysis.hpp"
#include "qpcp/runner/level.hpp"
#include "qpcp/separation/refinement.hpp"
#include "qpcp/solver/limits.hpp"
#include "qpcp/solver/options.hpp"

// How enumerations are spelled in configs and records. An unknown name would read as the first
// value, so text from users is checked against the schema first.

namespace qpcp {

// NOLINTBEGIN(modernize-avoid-c-arrays): the macro declares one.
NLOHMANN_JSON_SERIALIZE_ENUM(Layout, {{Layout::ikala, "ikala"},
                                      {Layout::mir1k, "mir1k"},
                                      {Layout::msd100, "msd100"},
                                      {Layout::dsd100, "dsd100"},
                                      {Layout::musdb18, "musdb18"},
                                      {Layout::folders, "folders"},
                                      {Layout::demo, "demo"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Resampling, {{Resampling::decimate, "decimate"},
                                          {Resampling::band_limited, "band_limited"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Mixing, {{Mixing::as_recorded, "as_recorded"},
                                      {Mixing::equal_energy, "equal_energy"}})
NLOHMANN_JSON_SERIALIZE_ENUM(UpdateOrder, {{UpdateOrder::sparse_first, "sparse_first"},
                                           {UpdateOrder::low_rank_first, "low_rank_first"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Edges,
                             {{Edges::whole_frames, "whole_frames"}, {Edges::padded, "padded"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Level,
                             {{Level::normalised, "normalised"}, {Level::untouched, "untouched"}})
NLOHMANN_JSON_SERIALIZE_ENUM(TestFamily, {{TestFamily::cell, "cell"}, {TestFamily::run, "run"}})
NLOHMANN_JSON_SERIALIZE_ENUM(ExcerptBounds, {{ExcerptBounds::inclusive, "inclusive"},
                                             {ExcerptBounds::exact, "exact"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Field, {{Field::real, "real"},
                                     {Field::complex, "complex"},
                                     {Field::quaternion, "quaternion"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Profile, {{Profile::exact, "exact"}, {Profile::fast, "fast"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Precision, {{Precision::full, "double"},
                                         {Precision::mixed, "mixed"},
                                         {Precision::single, "single"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Decomposition, {{Decomposition::automatic, "automatic"},
                                             {Decomposition::gram, "gram"},
                                             {Decomposition::svd, "svd"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Mask,
                             {{Mask::none, "none"}, {Mask::binary, "binary"}, {Mask::soft, "soft"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Role, {{Role::pcp, "pcp"},
                                    {Role::external, "external"},
                                    {Role::oracle, "oracle"}})
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace qpcp
