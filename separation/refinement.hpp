#pragma once

namespace qpcp {

/// How the voice is drawn from the mixture X, given PCP's sparse part E and low-rank part A.
enum class Mask {
  none,    ///< E itself.
  binary,  ///< X where |E| > |A|, zero elsewhere.
  soft,    ///< X·|E| / (|E| + |A|).
};

/// The optional stages that follow PCP, in any combination. The default changes nothing.
struct Refinement {
  Mask mask = Mask::none;
  /// Everything below this frequency goes to the accompaniment. Finite and not negative.
  double low_cut_hz = 0;
  /// Track the voice's pitch and favour its harmonics.
  bool harmonic = false;
  /// Fade the voice out where it is far below its usual level.
  bool gate = false;

  bool operator==(const Refinement&) const = default;
};

/// The recommended recipe: every stage, with the soft mask and a low cut at 100 Hz.
Refinement best_refinement();

}  // namespace qpcp
