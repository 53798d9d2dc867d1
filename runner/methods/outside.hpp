#pragma once

#include <algorithm>

#include "qpcp/eval/reference_set.hpp"
#include "runner/methods/method.hpp"
#include "runner/methods/paths.hpp"

// What the methods share whose estimates come from another program.

namespace qpcp {

/// A method's own settings, then those that say how its estimates are read.
inline std::vector<Setting> with_reading_settings(std::vector<Setting> own) {
  own.insert(
      own.end(),
      {{"align", "Remove a constant lag of the estimates before scoring.", any_boolean(), false},
       {"map",
        "Says which files make each source: a map's file, or the map itself.",
        {{"anyOf", {any_text(1), {{"type", "object"}}}}},
        Json::object()},
       {"strict", "Pair identical names, and infer nothing.", any_boolean(), false}});
  return own;
}

/// What a user's program and a user's function share.
inline std::vector<Setting> with_program_settings(std::vector<Setting> own) {
  own.insert(own.end(),
             {{kOwnSettings,
               "Values for its own marks or parameters, by name.",
               {{"type", "object"}},
               Json::object()},
              {"version",
               "Change it to have the clips separated again.",
               {{"anyOf", {any_text(), {{"type", "number"}}}}},
               ""},
              {"memory", "The GB that it needs, which limits how many clips run at once.",
               any_number(0, 1e6), 0, false}});
  return with_reading_settings(std::move(own));
}

inline void validate_map(const Json& settings) {
  map_in(settings["map"]);
}

/// The estimates at the files' own rate, and a copy of the pair; for stems, also those and their
/// scorer.
inline double reading_memory(const ClipShape& shape) {
  constexpr std::size_t kMostStems = 6;  // That systems separate.
  const std::size_t stems = shape.stems > 2 ? std::min(shape.stems, kMostStems) : 0;
  const std::size_t channels = stems * shape.source_channels;
  return sizeof(double) *
             static_cast<double>((4 + stems) * shape.largest_read + channels * shape.frames) +
         (stems > 0 ? ReferenceSet::memory(channels, shape.frames) : 0);
}

inline Cost program_cost(const Setup& setup, const ClipShape& shape) {
  return {setup.settings["memory"].get<double>() * 1e9 + reading_memory(shape),
          static_cast<double>(shape.frames)};
}

/// The system's map and strictness go before the dataset's. What was inferred joins `warnings`.
inline std::vector<SourceGroup> read_estimates(const Stems& stems, const Setup& setup,
                                               const Clip& clip, const OpenClip& opened,
                                               std::vector<std::string>& warnings) {
  LoadSettings load = setup.load;
  load.align = setup.settings["align"];
  load.strict |= setup.settings["strict"].get<bool>();
  const SourceMap own = map_in(setup.settings["map"]);
  load.map = {own.references.empty() ? load.map.references : own.references,
              own.estimates.empty() ? load.map.estimates : own.estimates};
  return load_sources(stems, clip, opened, load, warnings);
}

}  // namespace qpcp
