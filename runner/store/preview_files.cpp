#include "runner/store/preview_files.hpp"

#include <fmt/format.h>
#include <array>

#include "qpcp/io/files.hpp"

namespace qpcp {
namespace {

constexpr std::array<std::string_view, 3> kPreviewParts{kSourceNames[kVoice],
                                                        kSourceNames[kAccompaniment], "mixture"};

std::string preview_file(const std::string& record, std::string_view part, std::string_view type) {
  return fmt::format("{}-{}.{}", record, part, type);
}

bool has_part(const fs::path& folder, const std::string& record, std::string_view part) {
  std::error_code absent;
  return fs::exists(folder / preview_file(record, part, "png"), absent) &&
         fs::exists(folder / preview_file(record, part, "ogg"), absent);
}

}  // namespace

void write_previews(const fs::path& folder, const std::string& record, const SourcePair& sources,
                    const Signal* mixture) {
  const std::array signals{&sources.voice, &sources.accompaniment, mixture};
  // The mixture goes first, so that having both sources means having everything.
  for (std::size_t part = signals.size(); part-- > 0;) {
    if (signals[part] != nullptr) {
      const Preview preview = make_preview(*signals[part]);
      write_atomically(folder / preview_file(record, kPreviewParts[part], "png"), preview.png);
      write_atomically(folder / preview_file(record, kPreviewParts[part], "ogg"), preview.ogg);
    }
  }
}

bool has_previews(const fs::path& folder, const std::string& record) {
  return has_part(folder, record, kSourceNames[kVoice]) &&
         has_part(folder, record, kSourceNames[kAccompaniment]);
}

std::vector<std::string> preview_files(const fs::path& folder, const std::string& record) {
  std::vector<std::string> files;
  for (const std::string_view part : kPreviewParts) {
    if (has_part(folder, record, part)) {
      files.insert(files.end(),
                   {preview_file(record, part, "png"), preview_file(record, part, "ogg")});
    }
  }
  return files;
}

PreviewRow read_previews(const fs::path& folder, const std::string& record, std::string label) {
  PreviewRow row{std::move(label), {}};
  for (const std::string_view part : kPreviewParts) {
    if (has_part(folder, record, part)) {
      row.parts.emplace_back(part, Preview{read_file(folder / preview_file(record, part, "png")),
                                           read_file(folder / preview_file(record, part, "ogg"))});
    }
  }
  return row;
}

}  // namespace qpcp
