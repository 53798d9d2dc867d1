#include "qpcp/stems/source_map.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include "datasets/stems/files.hpp"
#include "datasets/stems/listing.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

SourceMap::Side parse_side(const Json& side, const std::string& key) {
  if (!side.is_object()) {
    throw InputError(
        fmt::format(R"({} must be like {{"vocals": ["lead.wav", "choir.wav"]}})", key));
  }
  SourceMap::Side sources;
  for (const auto& [name, value] : side.items()) {
    const Json files = value.is_array() ? value : Json::array({value});
    if (name.empty() || !std::ranges::all_of(files, &Json::is_string)) {
      throw InputError(
          fmt::format("{}.{} must be a source's name, with a file's name or a list of them", key,
                      printable(name)));
    }
    if (name == "?") {
      throw InputError(fmt::format(
          R"({} has files under "?"; move them to a source, "mixture" or "ignore")", key));
    }
    files.get_to(sources[name]);
  }
  return sources;
}

/// Whether the entry is the end of the file's path, with or without its extension.
bool matches(const std::string& entry, const SongFile& file, bool as_pattern) {
  std::filesystem::path path = std::filesystem::absolute(file.source.file).lexically_normal();
  path = is_stem_mp4(path) ? path.replace_extension().replace_extension() / file.name : path;
  const std::string wanted = lowercase(composed(entry));
  const auto steps = std::ranges::count(wanted, '/');
  return std::ranges::any_of(
      std::array{path, path.parent_path() / path.stem()}, [&](const auto& whole) {
        const std::string text = lowercase(composed(printable(whole.string())));
        std::size_t start = text.size();
        for (std::ptrdiff_t step = 0; step <= steps && start > 0; ++step) {
          start = text.rfind('/', start - 1);
        }
        const std::string end = text.substr(start + 1);
        return as_pattern ? fnmatch(wanted.c_str(), end.c_str(), 0) == 0 : end == wanted;
      });
}

/// The source that names the file. A name goes before a pattern.
std::optional<std::string> source_of(const SongFile& file, const SourceMap::Side& map) {
  for (const bool as_pattern : {false, true}) {
    std::vector<std::string> sources;
    for (const auto& [source, entries] : map) {
      if (std::ranges::any_of(entries, [&](auto& e) { return matches(e, file, as_pattern); })) {
        sources.push_back(source);
      }
    }
    if (sources.size() > 1) {
      throw InputError(file.source.file,
                       fmt::format("the map puts it in both '{}' and '{}'; name only the finest "
                                   "sources, since their sums follow",
                                   printable(sources[0]), printable(sources[1])));
    }
    if (!sources.empty()) {
      return sources[0];
    }
  }
  return std::nullopt;
}

}  // namespace

SourceMap parse_source_map(const Json& json) {
  SourceMap map;
  if (!json.is_object()) {
    throw InputError("a map must be an object with the keys references, estimates or both");
  }
  for (const auto& [key, side] : json.items()) {
    if (key != "references" && key != "estimates") {
      throw InputError(
          fmt::format("a map has the keys references and estimates, but not '{}'", printable(key)));
    }
    (key == "references" ? map.references : map.estimates) = parse_side(side, key);
  }
  return map;
}

Json read_source_map(const std::filesystem::path& file) {
  Json json = read_json(file, std::size_t{1} << 20);
  try {
    parse_source_map(json);
  } catch (const InputError& error) {
    throw InputError(file, error.what());
  }
  return json;
}

std::vector<SongFile> apply_map(std::vector<SongFile> files, const SourceMap::Side& map,
                                const Remarks& remark) {
  std::vector<SongFile> kept;
  std::vector<Stem> mapped;
  std::vector<Stem> unmapped;
  for (SongFile& file : files) {
    const std::optional<std::string> source = source_of(file, map);
    if (source == "ignore") {
      remark(Remark::note, fmt::format("the map leaves out {}", short_name(file)));
      continue;
    }
    if (source) {
      const SongFile named = labelled(file.source, file.name, *source);
      file = {file.source,         file.name,   named.part, named.kind,
              file.in_stem_folder, named.label, true};
    }
    (source ? mapped : unmapped).emplace_back(file);
    kept.push_back(std::move(file));
  }
  for (const Stem& file : unmapped) {
    for (const Stem& source : mapped) {
      if (is_within(file.node, source.node) || file.key == source.key ||
          (file.part == Part::unknown && source.part != Part::mixture && !file.rest)) {
        throw InputError(file.source.file,
                         R"(is not in the map; add it to a source, or to "ignore")");
      }
    }
  }
  if (!map.empty() && unmapped.size() == files.size() && !files.empty()) {
    remark(Remark::warning, fmt::format("the map names no file such as {}", short_name(files[0])));
  }
  return kept;
}

std::string to_text(const SourceMap& map) {
  std::vector<std::string> sides;
  for (const auto& [key, side] :
       {std::pair{"references", &map.references}, {"estimates", &map.estimates}}) {
    std::vector<std::string> lines;
    for (const auto& [source, files] : *side) {
      lines.push_back(fmt::format("    {}: {}", Json(source).dump(), Json(files).dump()));
    }
    if (!lines.empty()) {
      sides.push_back(fmt::format("  \"{}\": {{\n{}\n  }}", key, join(lines, ",\n")));
    }
  }
  return fmt::format("{{\n{}\n}}", join(sides, ",\n"));
}

std::string name_in_map(const SongFile& file) {
  return is_stem_mp4(file.source.file) ? file.name : short_name(file);
}

}  // namespace qpcp
