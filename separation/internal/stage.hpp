#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "qpcp/audio/stft.hpp"
#include "qpcp/separation/recipe.hpp"
#include "separation/internal/frames.hpp"
#include "separation/internal/solve.hpp"

// What a file in stages/ declares. docs/refinements.md has the formulas.

namespace qpcp::internal {

/// What the steps work on. A stage keeps what is its own alone in its steps' closures.
struct Work {
  const Spectrogram& mixture;  ///< As PCP takes it: one channel, or for quaternions two.
  Grid grid;
  const Stft* stft = nullptr;
  SpectrogramSolver* solver = nullptr;
  Spectrogram voice{};             ///< In the mixture's shape. It starts as PCP's sparse part E.
  arma::uword low_bins = 0;        ///< Those that are all accompaniment.
  const Labels* labels = nullptr;  ///< Only for a stage that `sees` them.
  arma::vec true_pitch_hz{};       ///< If an oracle gave it; 0 in frames without one.
  arma::vec pitch_hz{};            ///< The last that a stage took.

  // From `Point::start` to `Point::admit`, the informed stages improve an estimate in one channel.
  Spectrogram downmix{};  ///< Of a mixture that has two.
  Signal samples{};       ///< That channel in time.
  arma::cx_mat estimate{};
  Signal estimate_samples{};  ///< The same in time, if that is at hand.
  arma::mat evidence{};       ///< Odds for the voice that outlast the estimate; empty if even.
  arma::mat odds{};           ///< At `Point::odds`: those for the voice, times the next two.
  arma::vec bin_odds{};
  arma::vec frame_odds{};
  arma::mat mask{};     ///< From `Point::mask` on: the voice's share of each entry, in [0, 1].
  bool refits = false;  ///< A step at `Point::refit` will replace the estimate.

  // The masking stages multiply into weights for the voice's modulus.
  arma::mat modulus{};
  arma::mat weights{};
  double low_rank_share = 0;  ///< Of |A|, that a mask counts as voice where the weights are.

  [[nodiscard]] const Spectrogram& mono() const { return downmix.empty() ? mixture : downmix; }
  [[nodiscard]] const arma::cx_mat& x() const { return mono()[0]; }
  [[nodiscard]] arma::SizeMat size() const { return arma::size(mixture[0]); }

  /// The pitch for a stage to go by, given what it tracked.
  const arma::vec& take_pitch(arma::vec tracked) {
    pitch_hz = std::move(tracked);
    const arma::uvec known = arma::find(true_pitch_hz > 0);
    pitch_hz(known) = true_pitch_hz(known);
    return pitch_hz;
  }
};

/// Where a step runs. `Plan` has their order.
enum class Point { start, fit, odds, mask, solve, refit, admit, weights, apply, gain, stereo };

struct Step {
  Point point;
  double work;  ///< Its time, where real PCP takes 1. At `Point::solve`, times the field's.
  std::function<void(Work&)> run;
};

/// What is computed only if a stage needs it, and no stage gives it.
enum class Product {
  estimate,    ///< A voice to start from: PCP's sparse part.
  samples,     ///< `Work::samples`.
  percussive,  ///< The mixture less its steady partials, in `Work::estimate`, at `Point::start`.
  mask,        ///< The odds and their mask, which then makes the voice.
  weights,     ///< `Work::modulus` and `Work::weights`.
  weighted,    ///< The voice under those weights.

  // These two have no provider, so a recipe that needs one and lacks it is refused.
  sparse_part,  ///< That the estimate is PCP's, and not the percussive part.
  pitch,        ///< A stage that tracks it.
};

/// Bytes, for one mixture.
struct Sizes {
  double plane;        ///< A real number for each bin and frame.
  double signal;       ///< One channel's samples.
  double spectrogram;  ///< The mixture's.
  double salience;     ///< A number for each candidate pitch and frame.
  double solver;       ///< A weighted solve.
};

struct StageMemory {
  double held = 0;  ///< From one of its steps to another.
  double peak = 0;  ///< More than that, within a step.
};

struct Stage {
  std::string name;
  std::string help;
  std::set<Product> needs{};
  std::set<Product> gives{};
  std::function<StageMemory(const Sizes&)> memory = [](const Sizes&) { return StageMemory{}; };
  /// New steps for one separation, from the number in `name=NUMBER`.
  std::function<std::vector<Step>(double)> steps;
  std::string kind{};  ///< Such as "masks". A recipe can have one stage of each.
  /// For a stage that takes such a number: its default, its greatest value and its unit.
  double usual = 0;
  double most = 0;
  std::string unit{};
  std::optional<Label> sees{};  ///< It is then an oracle.
};

/// The `steps` of a stage that has just one, and keeps nothing.
inline auto only(Step step) {
  return [step = std::move(step)](double /*number*/) { return std::vector{step}; };
}

/// Every stage, in the order in which steps at one point run.
const std::vector<Stage>& stages();

/// The unnamed stages that give the products other than `estimate`. Each needs only earlier ones.
const std::vector<Stage>& providers();

}  // namespace qpcp::internal
