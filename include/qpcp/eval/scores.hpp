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
  double si_sdr = kUndefined;      ///< Scale-invariant, over the whole track.
  double global_sdr = kUndefined;  ///< The Music Demixing Challenge's, over the whole track.
  double si_sdri = kUndefined;     ///< `si_sdr` less that of the sum of the references.
};

struct Metric {
  std::string_view name;     ///< In files.
  std::string_view heading;  ///< Of its length-weighted mean in tables.
  double Scores::*value;

  /// "SDR": the heading without the G that stands for the mean.
  [[nodiscard]] constexpr std::string_view label() const {
    return heading.substr(heading.starts_with('G') ? 1 : 0);
  }
};

/// BSS Eval's figures, which the paper reports.
inline constexpr std::array<Metric, 5> kMetrics{{{"nsdr", "GNSDR", &Scores::nsdr},
                                                 {"sdr", "GSDR", &Scores::sdr},
                                                 {"isr", "GISR", &Scores::isr},
                                                 {"sir", "GSIR", &Scores::sir},
                                                 {"sar", "GSAR", &Scores::sar}}};

/// Plain energy ratios, which fit no filter.
inline constexpr std::array<Metric, 2> kWholeTrackMetrics{
    {{"si_sdr", "SI-SDR", &Scores::si_sdr}, {"global_sdr", "global SDR", &Scores::global_sdr}}};

inline constexpr Metric kSiSdrImprovement{"si_sdri", "SI-SDRi", &Scores::si_sdri};

inline constexpr std::array kAllMetrics{
    kMetrics[0], kMetrics[1],           kMetrics[2],           kMetrics[3],
    kMetrics[4], kWholeTrackMetrics[0], kWholeTrackMetrics[1], kSiSdrImprovement};

}  // namespace qpcp
