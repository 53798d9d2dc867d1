#include "qpcp/stems/pairing.hpp"

#include "datasets/stems/pairing_plan.hpp"

namespace qpcp {

std::vector<SourceFiles> pair_sources(const std::vector<std::filesystem::path>& references,
                                      const std::vector<std::filesystem::path>& estimates) {
  const TrackSettings settings;
  const TrackPlan plan(track_files(references, estimates), settings, ignore_remark);
  const TrackFiles& track = plan.files;
  std::vector<TargetGroup> groups;
  try {
    groups = plan.pair(plan.understand(nullptr, ignore_remark), nullptr, ignore_remark);
  } catch (const Unsettled&) {
    refuse_pairing(track);
  }
  std::vector<SourceFiles> sources;
  for (const TargetGroup& group : groups) {
    for (const Target& target : group) {
      const Files files = terms_of(target.reference, 1);
      if (files.size() != target.reference.size() || files.empty() ||
          target.estimates.size() != 1 || track.references[files[0]].source.stream != 0) {
        refuse_pairing(track);
      }
      if (target.reported) {
        sources.push_back({target.name, {}, track.estimates[target.estimates[0]].source.file});
        for (const std::size_t file : files) {
          sources.back().references.push_back(track.references[file].source.file);
        }
      }
    }
  }
  return sources;
}

}  // namespace qpcp
