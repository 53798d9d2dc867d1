#pragma once

#include <array>
#include <limits>
#include <string_view>

namespace qpcp {

inline constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

/// One estimate's figures in dB; NaN where undefined.
struct Scores {
  double nsdr = kUndefined;
  double sdr = kUndefined;
  double isr = kUndefined;
  double sir = kUndefined;
  double sar = kUndefined;
};

struct Metric {
  std::string_view name;     ///< In files.
  std::string_view heading;  ///< Of its length-weighted mean in tables.
  double Scores::*value;
};

inline constexpr std::array<Metric, 5> kMetrics{{{"nsdr", "GNSDR", &Scores::nsdr},
                                                 {"sdr", "GSDR", &Scores::sdr},
                                                 {"isr", "GISR", &Scores::isr},
                                                 {"sir", "GSIR", &Scores::sir},
                                                 {"sar", "GSAR", &Scores::sar}}};

}  // namespace qpcp
