#pragma once

#include <vector>

#include "datasets/stems/files.hpp"

// The only proof that can take a file out of a song: that it is a sum of others, or a copy.

namespace qpcp {

// The share of a file's energy that may be left unexplained.
inline constexpr double kRoundingNoise = 1e-4;   ///< −40 dB: quiet stems in 16 bits.
inline constexpr double kCodecNoise = 0.03;      ///< −15 dB.
inline constexpr double kPoorCodecNoise = 0.25;  ///< −6 dB: the lowest bit rates.

/// Whether its extension is a lossy codec's.
bool is_lossy(const SongFile& file);

enum class Evidence {
  none,
  alike,     ///< As a second microphone is.
  doubtful,  ///< Too close for that, and too far for a proof.
  proved,
};

/// How one file is made of others.
struct Explanation {
  Evidence evidence = Evidence::none;
  Files members;  ///< Just one for a copy.
  double residual = 1;
  bool plain = false;  ///< They are in it at a gain of 1, and without a lag.
};

Explanation explain(const std::vector<Stem>& files, std::size_t file, const Files& others,
                    const Sketches& audio);

/// Whether the file's name says that it holds `member`, or would if that were of a known name.
bool may_hold(const Stem& file, const Stem& member);

}  // namespace qpcp
