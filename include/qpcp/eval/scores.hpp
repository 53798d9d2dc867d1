#pragma once

#include <array>
#include <limits>
#include <string_view>

namespace qpcp {

inline constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

/// One estimate's figures in dB; NaN where undefined. docs/metrics.md defines them.
struct Scores {
  double nsdr = kUndefined;
  double sdr = kUndefined;
  double isr = kUndefined;
  double sir = kUndefined;
  double sar = kUndefined;
  double si_sdr = kUndefined;
  double global_sdr = kUndefined;
  double si_sdri = kUndefined;
  double si_sir = kUndefined;
  double si_sar = kUndefined;
  double rpa = kUndefined;  ///< In percent, of the pitch that a method tracked for the voice.
};

/// The metrics of one kind are computed together, and shown side by side.
enum class MetricKind { bss_eval, scale_invariant, global, pitch };

struct Metric {
  std::string_view name;     ///< In files.
  std::string_view heading;  ///< Of its length-weighted mean in tables.
  double Scores::*value;
  MetricKind kind = MetricKind::bss_eval;
  /// If set, the metric is this figure of the estimate less that of the unprocessed mixture.
  double Scores::*gain_in = nullptr;

  /// "SDR": the heading without the G that stands for the mean.
  [[nodiscard]] constexpr std::string_view label() const {
    return heading.substr(heading.starts_with('G') ? 1 : 0);
  }

  [[nodiscard]] constexpr bool in_decibels() const { return kind != MetricKind::pitch; }
};

/// Every metric. Records, CSV files, tables, `eval` and the config's schema all follow from this
/// table. A new metric goes last, so that the columns of scores.csv keep their places.
inline constexpr auto kAllMetrics = std::to_array<Metric>({
    {"nsdr", "GNSDR", &Scores::nsdr, MetricKind::bss_eval, &Scores::sdr},
    {"sdr", "GSDR", &Scores::sdr, MetricKind::bss_eval},
    {"isr", "GISR", &Scores::isr, MetricKind::bss_eval},
    {"sir", "GSIR", &Scores::sir, MetricKind::bss_eval},
    {"sar", "GSAR", &Scores::sar, MetricKind::bss_eval},
    {"si_sdr", "SI-SDR", &Scores::si_sdr, MetricKind::scale_invariant},
    {"global_sdr", "global SDR", &Scores::global_sdr, MetricKind::global},
    {"si_sdri", "SI-SDRi", &Scores::si_sdri, MetricKind::scale_invariant, &Scores::si_sdr},
    {"si_sir", "SI-SIR", &Scores::si_sir, MetricKind::scale_invariant},
    {"si_sar", "SI-SAR", &Scores::si_sar, MetricKind::scale_invariant},
    {"rpa", "RPA (%)", &Scores::rpa, MetricKind::pitch},
});

/// BSS Eval's figures, which the paper reports.
inline constexpr std::array kMetrics{kAllMetrics[0], kAllMetrics[1], kAllMetrics[2], kAllMetrics[3],
                                     kAllMetrics[4]};

// These two stay only for released programs.
inline constexpr std::array kWholeTrackMetrics{kAllMetrics[5], kAllMetrics[6]};
inline constexpr Metric kSiSdrImprovement = kAllMetrics[7];

}  // namespace qpcp
