#pragma once

#include <armadillo>

#include "runner/methods/method.hpp"

// What REPET and REPET-SIM share. Each takes a frame's accompaniment to be the median of the frames
// that repeat it, and they differ in how they find those.

namespace qpcp {

/// The STFT of Rafii and Pardo: a periodic Hamming window whose length is a power of two, moved by
/// half its length. Frame i is centred on sample i·hop.
struct RepetFraming {
  RepetFraming(const Setup& setup, int rate, std::size_t length);

  [[nodiscard]] std::size_t bins() const { return hop + 1; }

  /// The nearest number of frames, but at least one.
  [[nodiscard]] std::size_t frames_in(double seconds) const;

  std::size_t hop;
  std::size_t frames;
  double frames_per_second;
};

/// One bins × frames matrix for each channel.
using Magnitudes = std::vector<arma::mat>;

/// The magnitudes of what repeats in one frame of one channel. It is called from many threads.
using RepeatingModel = std::function<arma::vec(std::size_t channel, std::size_t frame)>;

/// The settings that both methods have, followed by `own`.
std::vector<Setting> repet_settings(const std::vector<Setting>& own);

/// The bytes of the magnitudes, one more matrix of their size, and the estimates.
double repet_memory(const RepetFraming& framing, const ClipShape& shape);

/// One part of a job, by the shares of its work that are done before and after.
struct Stretch {
  Job& job;
  double from;
  double to;
};

inline constexpr std::size_t kRepetBlock = 64;

/// Calls `task(begin, end)` in parallel on blocks of [0, count) of that size, and reports the
/// progress. Once the job is cancelled, the remaining blocks are left out.
void in_blocks(std::size_t count, const Stretch& stretch,
               const std::function<void(std::size_t begin, std::size_t end)>& task);

Magnitudes magnitudes_of(const RepetFraming& framing, const Stretch& stretch);

/// The voice is what each bin of the job's mixture has beyond the model, above the cutoff.
SourcePair split_by(const RepeatingModel& model, const RepetFraming& framing, const Setup& setup,
                    const Stretch& stretch);

}  // namespace qpcp
