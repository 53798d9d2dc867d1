#include "runner/schedule/inputs.hpp"

#include <fmt/format.h>
#include <set>

#include "datasets/voice_labels.hpp"
#include "qpcp/datasets/layouts.hpp"
#include "qpcp/io/digest.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/stems/source_map.hpp"

namespace qpcp {
namespace {

constexpr std::string_view kChanged = "changed while the run was under way; run again";

InputHashes hash_sources(const std::vector<AudioSource>& sources, const std::string& prefix = "") {
  InputHashes hashes;
  std::set<fs::path> files;  // One file may hold several streams.
  for (const AudioSource& source : sources) {
    if (files.insert(source.file).second) {
      // Files of one name, as in a folder for each stem, are told apart by their folders.
      std::string name = prefix + printable(source.file.filename().string());
      for (fs::path above = source.file.parent_path(); hashes.contains(name);
           above = above.parent_path()) {
        name.insert(prefix.size(), printable(above.filename().string()) + '/');
      }
      hashes[name] = sha256_of_file(source.file);
    }
  }
  return hashes;
}

/// Where names or titles tell the stems, what they were read as counts too: a track that is moved
/// to another stem's folder keeps its name and its contents.
InputHashes hash_stems(const Stems& stems, const std::string& prefix = "") {
  InputHashes hashes = hash_sources(stems.all(), prefix);
  std::string labels;
  for (const SongFile& file : stems.files) {
    labels += fmt::format("{}\t{}\t{}\n", name_in_map(file), file.label, file.source.stream);
  }
  if (!labels.empty()) {
    hashes[prefix + std::string(kLabelsHash)] = sha256(labels);
  }
  return hashes;
}

fs::file_time_type written_at(const fs::path& file) {
  std::error_code absent;
  return fs::last_write_time(file, absent);
}

}  // namespace

InputHashes hash_clip(const Clip& clip) {
  if (std::holds_alternative<KaraokeFile>(clip.content)) {
    return hash_sources(clip.sources());
  }
  if (const auto* stems = std::get_if<Stems>(&clip.content)) {
    return hash_stems(*stems);
  }
  if (const auto* song = std::get_if<SyntheticSong>(&clip.content)) {
    return {{"synthetic", sha256(fmt::format("seed {}, {} s", song->seed, song->seconds))}};
  }
  throw InputError(std::get<Incomplete>(clip.content).problem);
}

InputHashes hash_clip(const Clip& clip, const Dataset& dataset) {
  return layout_info(dataset.layout).has_audio
             ? hash_clip(clip)
             : InputHashes{{"scores", sha256_of_file(scores_of(clip, dataset))}};
}

fs::path scores_of(const Clip& clip, const Dataset& dataset) {
  return (dataset.root / clip.relative_path).concat(".json");
}

InputHashes hash_clip_files(const VariantPlan& variant, const Clip& clip) {
  if (const auto& file = variant.implementation->scores_file) {
    return {{"(saved scores)", sha256_of_file(file(variant.setup, clip))}};
  }
  const auto& list = variant.implementation->clip_files;
  InputHashes hashes = list ? hash_stems(list(variant.setup, clip), "(estimates)/") : InputHashes{};
  for (const Label label : labels_read(variant, clip)) {
    for (const LabelFile& labels : label_files(clip, label)) {
      hashes[printable(labels.file.filename().string())] = sha256_of_file(labels.file);
    }
  }
  return hashes;
}

std::set<Label> labels_read(const VariantPlan& variant, const Clip& clip) {
  auto [labels, tracks_pitch] = variant.implementation->labels(variant.setup);
  if (tracks_pitch && !label_files(clip, Label::pitch).empty()) {
    labels.insert(Label::pitch);
  }
  return labels;
}

void hash_shared_files(VariantPlan& variant) {
  if (const auto& list = variant.implementation->shared_files) {
    for (const fs::path& file : list(variant.setup)) {
      variant.shared_files[file] = written_at(file);
      variant.key["method"]["files"].push_back(
          {{"name", printable(file.filename().string())}, {"sha256", sha256_of_file(file)}});
    }
  }
}

void require_unchanged(const Clip& clip, const InputHashes& hashes) {
  if (hash_clip(clip) != hashes) {
    throw InputError(fmt::format("a file {}", kChanged));
  }
}

void require_unchanged(const VariantPlan& variant, const Clip& clip, const InputHashes& hashes) {
  if (hash_clip_files(variant, clip) != hashes) {
    throw InputError(fmt::format("a file {}", kChanged));
  }
  // These may be large models, too slow to hash again for every clip.
  for (const auto& [file, time] : variant.shared_files) {
    if (written_at(file) != time) {
      throw InputError(file, std::string(kChanged));
    }
  }
}

}  // namespace qpcp
