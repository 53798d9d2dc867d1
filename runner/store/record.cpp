#include "runner/store/record.hpp"

#include <fmt/format.h>
#include <cctype>
#include <cmath>
#include <tuple>

#include "qpcp/eval/score_sheet.hpp"
#include "qpcp/io/digest.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"

namespace qpcp {
namespace {

/// Letters, digits and single hyphens: safe on any file system, and only for people to read.
std::string slug_of(const std::string& text) {
  constexpr std::size_t kMaxLength = 48;
  std::string slug;
  for (const char letter : text.substr(0, kMaxLength)) {
    if (std::isalnum(static_cast<unsigned char>(letter)) != 0) {
      slug += letter;
    } else if (!slug.empty() && slug.back() != '-') {
      slug += '-';
    }
  }
  return slug.empty() || slug.back() == '-' ? slug : slug + '-';
}

constexpr std::size_t kKeyDigits = 24;

std::string key_of(const Json& identity) {
  return sha256(identity.dump(-1, ' ', false, Json::error_handler_t::replace))
      .substr(0, kKeyDigits);
}

/// Format 1 does not state the criteria, but only the images have an ISR.
std::string criteria_shown_by(const std::map<std::string, Scores>& scores) {
  for (const auto& [name, source] : scores) {
    if (!std::isnan(source.sdr)) {
      return std::isnan(source.isr) ? "sources" : "images";
    }
  }
  return "";
}

Record record_from(const Json& document) {
  Record record{
      document.at("identity"),          document.at("seconds"), {}, {}, document.at("timings"),
      document.value("solver", Json()), document.at("warnings")};
  for (const auto& [source, stored] : document.at("scores").items()) {
    for (const Metric& metric : kAllMetrics) {
      record.scores[source].*metric.value =
          number_or_nan(stored.value(std::string(metric.name), Json()));
    }
  }
  // Before format 3 there are no origins, and the sources are the pair.
  for (const Json origins = document.value("origins", Json::object());
       const auto& [source, origin] : origins.items()) {
    record.origins[source] = {origin.at("reference"), origin.at("estimate"), origin.at("in_mean")};
    std::ignore = document["scores"].at(source);
  }
  for (const std::string_view source : kSourceNames) {
    std::ignore = document["scores"].at(std::string(source));
  }
  record.criteria = document["format"] == 1 ? criteria_shown_by(record.scores)
                                            : document.at("criteria").get<std::string>();
  if (document.contains("provenance")) {
    record.provenance = document["provenance"].get<Json::object_t>();
  }
  if (!record.solver.is_null()) {
    for (const char* column : {"primal_residual", "rank"}) {
      std::ignore = record.solver.at("history").at(column).get<std::vector<double>>();
    }
    std::ignore = record.solver.value("duality_gap", 1.0);
  }
  return record;
}

}  // namespace

ScoreRow Record::as_row(std::size_t clip, std::size_t variant) const {
  ScoreRow row{clip, variant, seconds, {}, criteria, scores, origins};
  for (const std::size_t source : {kVoice, kAccompaniment}) {
    if (const auto half = row.stems.extract(std::string(kSourceNames[source]))) {
      row.sources[source] = half.mapped();
    }
  }
  return row;
}

bool is_other_audio(const InputHashes& a, const InputHashes& b) {
  bool shares_a_file = a.empty() || b.empty();
  for (const auto& [name, hash] : a) {
    if (name.ends_with(kLabelsHash)) {
      continue;
    }
    if (b.contains(name) && b.at(name) != hash) {
      return true;
    }
    shares_a_file |= std::ranges::count(b, hash, &InputHashes::value_type::second) > 0;
  }
  return !shares_a_file;
}

Json record_identity(const std::string& clip, const InputHashes& inputs, const Json& settings) {
  return {
      {"algorithm", kAlgorithmVersion}, {"clip", clip}, {"inputs", inputs}, {"settings", settings}};
}

fs::path record_folder(const std::string& clip) {
  constexpr std::size_t kNameDigits = 8;
  return fs::path("records") / (slug_of(clip) + sha256(clip).substr(0, kNameDigits));
}

std::string record_name(const Json& identity, const std::string& label) {
  return record_folder(identity.at("clip")) / (slug_of(label) + key_of(identity));
}

bool have_one_key(const std::string& name, const std::string& other) {
  return other.size() >= kKeyDigits && name.ends_with(other.substr(other.size() - kKeyDigits));
}

Json summary_json(const PcpSummary& summary) {
  const auto column = [&](auto field) {
    Json values = Json::array();
    for (const IterationSummary& round : summary.iterations) {
      values.push_back(round.*field);
    }
    return values;
  };
  return {{"termination", to_string(summary.termination)},
          {"lambda", summary.lambda},
          {"k", summary.k},
          {"noise", summary.noise},
          {"duality_gap", summary.duality_gap},
          {"iterations", summary.iterations.size()},
          {"history",
           {{"rank", column(&IterationSummary::rank)},
            {"sparsity", column(&IterationSummary::sparsity)},
            {"objective", column(&IterationSummary::objective)},
            {"primal_residual", column(&IterationSummary::primal_residual)},
            {"dual_residual", column(&IterationSummary::dual_residual)},
            {"mu", column(&IterationSummary::mu)},
            {"duality_gap", column(&IterationSummary::duality_gap)}}}};
}

void write_record(const fs::path& folder, const std::string& name, const Record& record) {
  Json document{{"format", kFormatVersion},  {"identity", record.identity},
                {"seconds", record.seconds}, {"criteria", record.criteria},
                {"timings", record.timings}, {"warnings", record.warnings}};
  std::map<std::string, Scores> sources = record.scores;
  for (const std::string_view source : kSourceNames) {  // The format has the pair in any case.
    sources.try_emplace(std::string(source));
  }
  for (const auto& [source, scores] : sources) {
    for (const Metric& metric : kAllMetrics) {
      document["scores"][source][std::string(metric.name)] = scores.*metric.value;
    }
  }
  for (const auto& [source, origin] : record.origins) {
    document["origins"][source] = {{"reference", origin.reference},
                                   {"estimate", origin.estimate},
                                   {"in_mean", origin.in_mean}};
  }
  if (!record.solver.is_null()) {
    document["solver"] = record.solver;
  }
  if (!record.provenance.is_null()) {
    document["provenance"] = record.provenance;
  }
  write_atomically(folder / (name + ".json"), to_text(document));
}

std::optional<Record> read_record(const fs::path& folder, const std::string& name) {
  const fs::path file = folder / (name + ".json");
  if (std::error_code absent; !fs::exists(file, absent)) {
    return std::nullopt;
  }
  const Json document = read_json(file);
  require_known_format(document, file);
  try {
    if (!name.ends_with(key_of(document.at("identity")))) {
      throw InputError(file, "does not hold the result that its name says");
    }
    return record_from(document);
  } catch (const Json::exception& error) {
    throw InputError(file, fmt::format("is a damaged record: {}", error.what()));
  }
}

void require_known_format(const Json& document, const fs::path& file) {
  if (!document.contains("format")) {
    throw InputError(file, "was not written by qpcp: it states no format");
  }
  if (const Json& format = document["format"];
      !format.is_number_integer() || format < 1 || format > kFormatVersion) {
    throw InputError(file,
                     fmt::format("has format {}, but this qpcp reads formats 1 to {}; upgrade it",
                                 document["format"].dump(), kFormatVersion));
  }
}

}  // namespace qpcp
