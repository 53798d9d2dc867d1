#include "runner/config/protocol.hpp"

#include <algorithm>

#include "qpcp/io/text.hpp"
#include "runner/config/names.hpp"
#include "runner/methods/setting.hpp"

namespace qpcp {
namespace {

/// The first is the default.
constexpr std::array<std::string_view, 3> kProtocols{"authors", "paper", "museval"};

struct ProtocolSetting {
  template <Spelled Enum>
  ProtocolSetting(std::string key, std::string description, Enum authors, Enum paper, Enum museval,
                  bool per_clip = true)
      : setting{std::move(key),
                std::move(description),
                any_name_of(names_of<Enum>()),
                {},
                per_clip},
        by_protocol{authors, paper, museval} {}

  /// One whose default is that of every protocol.
  explicit ProtocolSetting(Setting shared) : setting(std::move(shared)) {
    by_protocol.fill(setting.fallback);
  }

  Setting setting;
  std::array<Json, kProtocols.size()> by_protocol;
};

const std::vector<ProtocolSetting>& protocol_settings() {
  static const std::vector<ProtocolSetting> settings{
      {"resampling", "How the rate is lowered.", Resampling::decimate, Resampling::band_limited,
       Resampling::band_limited},
      {"mixing", "Where the mixture comes from.", Mixing::as_recorded, Mixing::equal_energy,
       Mixing::as_recorded},
      ProtocolSetting({"voice_db",
                       "Unless the mixing is as_recorded, the dB then added to the voice.",
                       any_number(-60, 60), 0}),
      {"order", "Which part each round of PCP updates first.", UpdateOrder::sparse_first,
       UpdateOrder::low_rank_first, UpdateOrder::low_rank_first},
      {"edges", "How the STFT treats a clip's ends.", Edges::whole_frames, Edges::padded,
       Edges::padded},
      {"level", "What is done to gains before BSS Eval.", Level::normalised, Level::untouched,
       Level::untouched},
      {"bounds", "Whether an excerpt starts one sample early.", ExcerptBounds::inclusive,
       ExcerptBounds::exact, ExcerptBounds::exact},
      {"criteria", "Which BSS Eval scores a clip.", Scoring::v3, Scoring::v3, Scoring::v4},
      {"average", "Over clips: mean with t-tests, or median with Wilcoxon's.", Average::mean,
       Average::mean, Average::median, false},
      {"tested", "Whether the whole-track metrics are tested too.", Tested::bss_eval,
       Tested::bss_eval, Tested::all, false},
      {"unit", "What tests and intervals take to be independent.", Unit::clip, Unit::clip,
       Unit::clip, false},
      {"bonferroni", "Which tests share a correction.", TestFamily::cell, TestFamily::run,
       TestFamily::cell, false}};
  return settings;
}

}  // namespace

Json protocol_schema() {
  const Json names = any_name_of({kProtocols.begin(), kProtocols.end()});
  Json changes =
      object_schema({{"base", "Gives every setting that is left out.", names, kProtocols[0]}});
  for (const ProtocolSetting& row : protocol_settings()) {
    Json& property = changes["properties"][row.setting.name] = row.setting.values;
    property["description"] = row.setting.description;
  }
  return {{"description",
           "A protocol's name, or a base protocol and the settings that differ from it."},
          {"anyOf", Json::array({names, changes})}};
}

Json complete_protocol(Json given) {
  if (given.is_string()) {
    given = {{"base", given}};
  }
  given.emplace("base", kProtocols[0]);
  const auto base =
      std::ranges::find(kProtocols, given["base"].get<std::string>()) - kProtocols.begin();
  for (const ProtocolSetting& row : protocol_settings()) {
    given.emplace(row.setting.name, row.by_protocol.at(base));
  }
  return given;
}

bool keeps_own_rate(const Json& protocol) {
  return protocol.at("base") == "museval";
}

Json scoring_settings(Json protocol) {
  protocol.erase("base");
  if (protocol["voice_db"] == 0) {  // So that records from before this setting are still found.
    protocol.erase("voice_db");
  }
  for (const ProtocolSetting& row : protocol_settings()) {
    if (!row.setting.affects_scores) {
      protocol.erase(row.setting.name);
    }
  }
  return protocol;
}

std::string describe_protocol(const Json& resolved_config) {
  const Json& protocol = resolved_config.at("protocol");
  const std::string base = protocol.at("base");
  const Json defaults = complete_protocol(base);
  std::vector<std::string> changes;
  for (const auto& [key, value] : protocol.items()) {
    if (value != defaults.value(key, Json())) {
      changes.push_back(key + " = " +
                        (value.is_string() ? value.get<std::string>() : value.dump()));
    }
  }
  if (const Json& rate = resolved_config.at("stft").at("rate");
      keeps_own_rate(protocol) && !rate.is_null()) {
    changes.push_back("stft.rate = " + rate.dump());
  }
  return changes.empty() ? base : base + " with " + join(changes, ", ");
}

}  // namespace qpcp
