#include "qpcp/datasets/pairing.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "qpcp/datasets/song_folder.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

using Paths = std::vector<fs::path>;

Paths source_files(const Paths& paths) {
  Paths files;
  for (const fs::path& path : paths) {
    if (!is_folder(path)) {
      require_regular_file(path);
      files.push_back(path);
      continue;
    }
    Paths inside = audio_files(path);
    std::erase_if(inside, [](const fs::path& file) { return stem_name(file) == "mixture"; });
    if (inside.empty()) {
      throw InputError(path, "holds no audio files");
    }
    files.insert(files.end(), inside.begin(), inside.end());
  }
  return files;
}

std::string listed(const Paths& files, std::string_view noun) {
  std::vector<std::string> names(files.begin(), files.end());
  return fmt::format("{} ({})", counted(files.size(), noun), join(names, ", "));
}

}  // namespace

std::vector<SourceFiles> pair_sources(const Paths& references, const Paths& estimates) {
  const Paths true_files = source_files(references);
  const Paths estimated_files = source_files(estimates);
  const bool by_name = is_folder(references.front()) || is_folder(estimates.front());

  std::vector<SourceFiles> sources;
  Paths unused = estimated_files;
  Paths unmatched;
  for (const fs::path& file : true_files) {
    SourceFiles& source =
        sources.emplace_back(SourceFiles{printable(file.stem().string()), {file}, {}});
    const auto match = std::find_if(unused.begin(), unused.end(), [&](const fs::path& estimate) {
      return by_name && stem_name(estimate) == stem_name(file);
    });
    if (match == unused.end()) {
      unmatched.push_back(file);
    } else {
      source.estimate = *match;
      unused.erase(match);
    }
  }
  if (unused.size() == 1 && unmatched.size() > 1 && stem_name(unused[0]) == "accompaniment") {
    std::erase_if(sources, [](const SourceFiles& source) { return source.estimate.empty(); });
    sources.insert(sources.begin(), {"accompaniment", unmatched, unused[0]});
    return sources;
  }
  if (unused.size() != unmatched.size()) {
    throw InputError(fmt::format("cannot pair {} with {}", listed(true_files, "reference"),
                                 listed(estimated_files, "estimate")));
  }
  auto next = unused.begin();
  for (SourceFiles& source : sources) {
    if (source.estimate.empty()) {
      source.estimate = *next++;
    }
  }
  return sources;
}

}  // namespace qpcp
