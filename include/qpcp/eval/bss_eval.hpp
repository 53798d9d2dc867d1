#pragma once

#include <vector>

#include "qpcp/eval/reference_set.hpp"
#include "qpcp/eval/scores.hpp"

// BSS Eval v3 (Vincent, Gribonval and Févotte, 2006; Vincent et al., 2007).

namespace qpcp {

enum class Criteria {
  /// SDR, SIR and SAR. Any filtering of the true source is forgiven.
  sources,
  /// SDR, ISR, SIR and SAR. Filtering and gain count against SDR and ISR.
  images,
};

/// 10·log₁₀(signal/noise), held within about ±156.5 dB, where double precision ends. A perfect
/// estimate thus has a finite score, which means, t-tests and JSON can carry.
double decibels(double signal, double noise);

/// Scores `estimate` as the source with this index; `nsdr` is left undefined. All figures are
/// undefined if either signal is silent, and SIR is if no other source sounds.
Scores bss_eval(const ReferenceSet& references, std::size_t source, const Signal& estimate,
                Criteria criteria);

inline constexpr std::size_t kMaxPermutedSources = 20;

/// For each source, the index of its estimate in the assignment with the best mean SIR. Throws
/// std::invalid_argument unless there is one estimate a source, and at most `kMaxPermutedSources`.
std::vector<std::size_t> best_permutation(const ReferenceSet& references,
                                          const std::vector<Signal>& estimates);

}  // namespace qpcp
