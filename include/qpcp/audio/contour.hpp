#pragma once

#include <map>
#include <vector>

namespace qpcp {

/// A value that changes in time, such as a pitch in Hz. Zero stands for none.
struct Contour {
  std::vector<double> seconds;  ///< Ascending.
  std::vector<double> values;

  /// Between two values, on a logarithmic scale. Beside a zero or past an end, the nearest one.
  [[nodiscard]] double at(double time) const;
};

/// What a dataset's authors may have noted of a clip's voice, frame by frame.
enum class Label {
  pitch,     ///< In Hz.
  activity,  ///< 1 where someone sings.
};

using Labels = std::map<Label, Contour>;

constexpr const char* describe(Label label) {
  return label == Label::pitch ? "labels of pitch" : "labels of voice activity";
}

}  // namespace qpcp
