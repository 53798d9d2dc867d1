#pragma once

#include "qpcp/datasets/dataset.hpp"
#include "runner/config/variants.hpp"
#include "runner/store/record.hpp"

// Hashing the files that results depend on. All of these throw InputError.

namespace qpcp {

/// By name without the folders, so that a dataset can be moved.
InputHashes hash_clip(const Clip& clip);

/// Likewise, but in a layout without audio a clip is its file of scores.
InputHashes hash_clip(const Clip& clip, const Dataset& dataset);
std::filesystem::path scores_of(const Clip& clip, const Dataset& dataset);

/// The files that the variant's method reads for this clip alone, such as saved estimates.
InputHashes hash_clip_files(const VariantPlan& variant, const Clip& clip);

/// Those that the variant sees, and the pitch if it tracks one and the dataset can score that.
std::set<Label> labels_read(const VariantPlan& variant, const Clip& clip);

/// Adds to the variant's key the files that its method reads for every clip, such as a user's
/// program, and notes when they were written.
void hash_shared_files(VariantPlan& variant);

/// Throws if the clip's files are no longer those that gave `hashes`.
void require_unchanged(const Clip& clip, const InputHashes& hashes);

/// Likewise for the variant's own files: those of this clip, and the shared ones.
void require_unchanged(const VariantPlan& variant, const Clip& clip, const InputHashes& hashes);

}  // namespace qpcp
