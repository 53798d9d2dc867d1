#include "qpcp/runner/record.hpp"

#include <fmt/core.h>
#include <cctype>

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

std::string key_of(const Json& identity) {
  constexpr std::size_t kKeyDigits = 24;
  return sha256(identity.dump()).substr(0, kKeyDigits);
}

Record record_from(const Json& document) {
  Record record{document.at("seconds"), {}, {}, document.at("warnings")};
  for (const std::size_t source : {kVoice, kAccompaniment}) {
    for (const Metric& metric : kMetrics) {
      record.scores[source].*metric.value =
          number_or_nan(document.at("scores").at(kSourceNames[source]).at(metric.name));
    }
  }
  document.at("timings").get_to(record.details.seconds);
  if (document.contains("solver")) {
    const Json& history = document["solver"].at("history");
    history.at("primal_residual").get_to(record.details.primal_residuals);
    history.at("rank").get_to(record.details.ranks);
  }
  return record;
}

}  // namespace

Json record_identity(const std::string& clip, const InputHashes& inputs, const Json& settings) {
  return {
      {"algorithm", kAlgorithmVersion}, {"clip", clip}, {"inputs", inputs}, {"settings", settings}};
}

fs::path record_folder(const std::string& clip) {
  constexpr std::size_t kNameDigits = 8;
  return fs::path("records") / (slug_of(clip) + sha256(clip).substr(0, kNameDigits));
}

std::string record_stem(const Json& identity, const std::string& label) {
  return record_folder(identity.at("clip")) / (slug_of(label) + key_of(identity));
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
          {"iterations", summary.iterations.size()},
          {"history",
           {{"rank", column(&IterationSummary::rank)},
            {"sparsity", column(&IterationSummary::sparsity)},
            {"objective", column(&IterationSummary::objective)},
            {"primal_residual", column(&IterationSummary::primal_residual)},
            {"dual_residual", column(&IterationSummary::dual_residual)},
            {"mu", column(&IterationSummary::mu)}}}};
}

void write_record(const fs::path& folder, const std::string& stem, const Json& identity,
                  const Record& record, const std::optional<PcpSummary>& solver) {
  Json document{{"format", kFormatVersion},
                {"identity", identity},
                {"seconds", record.seconds},
                {"timings", record.details.seconds},
                {"warnings", record.warnings}};
  for (const std::size_t source : {kVoice, kAccompaniment}) {
    for (const Metric& metric : kMetrics) {
      document["scores"][kSourceNames[source]][metric.name] = record.scores[source].*metric.value;
    }
  }
  if (solver) {
    document["solver"] = summary_json(*solver);
  }
  write_atomically(folder / (stem + ".json"), to_text(document));
}

std::optional<Record> read_record(const fs::path& folder, const std::string& stem) {
  const fs::path file = folder / (stem + ".json");
  if (std::error_code absent; !fs::exists(file, absent)) {
    return std::nullopt;
  }
  const Json document = read_json(file);
  require_known_format(document, file);
  try {
    if (!stem.ends_with(key_of(document.at("identity")))) {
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
  if (document["format"] != kFormatVersion) {
    throw InputError(file, fmt::format("has format {}, but this qpcp reads format {}; upgrade it",
                                       document["format"].dump(), kFormatVersion));
  }
}

}  // namespace qpcp
