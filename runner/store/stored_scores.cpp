#include "runner/store/stored_scores.hpp"

#include <csv.h>
#include <fmt/format.h>
#include <memory>

#include "qpcp/io/error.hpp"
#include "qpcp/io/number.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/tables/csv.hpp"
#include "runner/config/config.hpp"

namespace qpcp {
namespace {

using CsvLines = std::vector<std::vector<std::string>>;

CsvLines split_csv(const std::string& text) {
  csv_parser state{};
  csv_init(&state, CSV_STRICT | CSV_STRICT_FINI);
  const std::unique_ptr<csv_parser, void (*)(csv_parser*)> parser(&state, csv_free);
  csv_set_space_func(&state, [](unsigned char /*letter*/) { return 0; });  // Names keep theirs.
  const auto on_cell = [](void* bytes, std::size_t size, void* lines) {
    static_cast<CsvLines*>(lines)->back().emplace_back(
        std::string_view(static_cast<char*>(bytes), size));
  };
  const auto on_end = [](int /*letter*/, void* lines) {
    static_cast<CsvLines*>(lines)->emplace_back();
  };
  CsvLines lines(1);
  if (csv_parse(&state, text.data(), text.size(), on_cell, on_end, &lines) < text.size() ||
      csv_fini(&state, on_cell, on_end, &lines) != 0) {
    throw InputError(fmt::format("line {} is not valid CSV", lines.size()));
  }
  lines.pop_back();
  return lines;
}

/// One line's cells, by their headings.
class CsvLine {
 public:
  CsvLine(const std::vector<std::string>& header, const std::vector<std::string>& cells)
      : header_(header), cells_(cells) {
    if (cells.size() != header.size()) {
      throw InputError(
          fmt::format("has {}, and not {}", counted(cells.size(), "cell"), header.size()));
    }
  }

  /// Empty if there is no such column. Without the apostrophe that `csv_text` may have added.
  [[nodiscard]] std::string text(std::string_view heading) const {
    const auto column = std::ranges::find(header_, heading);
    const std::string cell = column == header_.end() ? "" : cells_[column - header_.begin()];
    const bool guarded = cell.starts_with('\'') && csv_text(cell.substr(1)) == csv_text(cell);
    return cell.substr(guarded ? 1 : 0);
  }

  [[nodiscard]] double number(std::string_view heading) const {
    const std::string cell = text(heading);
    if (cell.empty()) {
      return kUndefined;
    }
    const double value = parse_number(cell).value_or(kUndefined);
    if (std::isnan(value)) {
      throw InputError(
          fmt::format("has '{}' for {}, which is no number", printable(cell), heading));
    }
    return value;
  }

 private:
  const std::vector<std::string>& header_;
  const std::vector<std::string>& cells_;
};

class SheetBuilder {
 public:
  explicit SheetBuilder(const Manifest& manifest) : sheet_{{}, manifest.variants, {}} {
    for (const ManifestClip& clip : manifest.clips) {
      clips_[clip.name] = sheet_.clips.size();
      sheet_.clips.push_back(clip.name);
      sheet_.songs.push_back(layout_of(manifest.config).song_of(clip.name));
    }
    for (std::size_t index = 0; index < manifest.variants.size(); ++index) {
      const Variant& variant = manifest.variants[index];
      variants_[{csv_method(variant), variant.k_text(), variant.refinement}] = index;
    }
  }

  void add(const CsvLine& line) {
    const double k = line.number("k");
    const auto clip = clips_.find(line.text("clip"));
    const auto variant = variants_.find(
        {line.text("method"), std::isnan(k) ? "" : fmt::to_string(k), line.text("refinement")});
    if (clip == clips_.end() || variant == variants_.end()) {
      throw InputError("is of a clip or a variant that run.json does not have");
    }
    Record& record = records_[{clip->second, variant->second}];
    const std::string source = line.text("source");
    if (!record.origins.emplace(source, SourceOrigin{line.text("reference"), line.text("estimate")})
             .second) {
      throw InputError("has the clip, variant and source of an earlier line");
    }
    record.seconds = line.number("seconds");
    record.criteria = line.text("criteria");
    for (const Metric& metric : kAllMetrics) {
      record.scores[source].*metric.value = line.number(metric.name);
    }
  }

  ScoreSheet finish() {
    for (const auto& [place, record] : records_) {
      sheet_.rows.push_back(record.as_row(place.first, place.second));
    }
    return std::move(sheet_);
  }

 private:
  ScoreSheet sheet_;
  std::map<std::string, std::size_t> clips_;
  std::map<std::vector<std::string>, std::size_t> variants_;
  std::map<std::pair<std::size_t, std::size_t>, Record> records_;
};

}  // namespace

ScoreSheet parse_scores_csv(std::string_view bytes, const Manifest& manifest) {
  const CsvLines lines = split_csv(decode_text(bytes));
  for (const char* heading : {"clip", "method", "k", "refinement", "source", "sdr", "seconds"}) {
    if (lines.empty() || std::ranges::count(lines[0], heading) != 1) {
      throw InputError(fmt::format("is not as qpcp wrote it: it needs one column '{}'", heading));
    }
  }
  for (const std::string& heading : lines[0]) {  // Or a renamed column would go unchecked.
    if (heading != "k" && heading != "seconds" &&
        std::ranges::count(kCsvTextColumns, heading) == 0 &&
        std::ranges::count(kAllMetrics, heading, &Metric::name) == 0) {
      throw InputError(
          fmt::format("has a column '{}', which this qpcp does not write", printable(heading)));
    }
  }
  SheetBuilder builder(manifest);
  for (std::size_t line = 1; line < lines.size(); ++line) {
    try {
      builder.add({lines[0], lines[line]});
    } catch (const InputError& error) {
      throw InputError(fmt::format("line {} {}", line + 1, error.what()));
    }
  }
  return builder.finish();
}

}  // namespace qpcp
