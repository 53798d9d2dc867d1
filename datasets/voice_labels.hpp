#pragma once

#include <set>

#include "qpcp/datasets/clip.hpp"
#include "qpcp/stems/load_settings.hpp"

namespace qpcp {

/// The files of one kind of label, one for each part; none if the clip's dataset has no such kind.
std::vector<LabelFile> label_files(const Clip& clip, Label label);

/// Why something that needs this kind cannot be used on a clip without it.
std::string lack_of(Label label);

/// With times from the start of what is loaded. Throws InputError if the clip has no such labels,
/// or, naming the file and the line, if one is missing, malformed or not of its audio's length.
Labels read_labels(const Clip& clip, const std::set<Label>& kinds, const LoadSettings& settings);

}  // namespace qpcp
