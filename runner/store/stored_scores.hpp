#pragma once

#include <string_view>

#include "runner/store/manifest.hpp"

namespace qpcp {

/// The sheet that a scores.csv of any format was written from, to its six decimals. It does not
/// tell which stems are in the mean over sources. Throws InputError, naming the line.
ScoreSheet parse_scores_csv(std::string_view bytes, const Manifest& manifest);

}  // namespace qpcp
