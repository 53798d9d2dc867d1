#include "qpcp/separation/masks.hpp"
#include "qpcp/separation/pitch.hpp"
#include "separation/internal/odds.hpp"
#include "separation/internal/stage.hpp"

// Voice activity detection by two cues, neither of which is relative to the song's own singing.

namespace qpcp::internal {
namespace {

/// Below this, a mixture's energy says how loud its bass is, not whether anyone sings.
constexpr double kLowestHz = 125;
constexpr double kShareSeconds = 2;

/// A vibrato or a glide, in cents a second. Slower is a held note, and faster a jump to another.
constexpr double kSlowestGlide = 470;
constexpr double kFastestGlide = 3100;
constexpr double kGlideStepSeconds = 0.032;
constexpr double kGlideSeconds = 4;
/// Added to the share that glides, so that a prominent voice may hold its notes dead steady.
constexpr double kGlideFloor = 0.1;

/// The product of the two cues from which the voice is left as it is.
constexpr double kSurelyActive = 0.08;

/// For each frame, 1 if its strongest pitch is gliding, and otherwise 0.
arma::vec gliding(const arma::mat& magnitude, const Grid& grid) {
  const arma::vec cents = 1200 * arma::log2(strongest_pitch(magnitude, grid));
  const double step = std::max(kGlideStepSeconds, 2 * grid.frame_seconds);
  arma::vec glides(cents.n_elem);
  for (arma::uword frame = 0; frame < cents.n_elem; ++frame) {
    const arma::span around = frames_around(frame, step, grid.frame_seconds, cents.n_elem);
    const double seconds = static_cast<double>(around.b - around.a) * grid.frame_seconds;
    const double speed = share_of(std::abs(cents[around.b] - cents[around.a]), seconds);
    glides[frame] = speed > kSlowestGlide && speed < kFastestGlide ? 1 : 0;
  }
  return glides;
}

void fade_where_nobody_sings(Work& work) {
  const arma::uword low = bins_below(kLowestHz, work.grid, work.size().n_rows);
  const auto energy_of = [&](const Spectrogram& part) {
    return sum_over_bins(work.size(), [&](arma::uword bin, arma::uword frame) {
      return bin < low ? 0 : joint_power(part, bin, frame);
    });
  };
  const auto share = [&](const arma::vec& part, const arma::vec& whole, double seconds) {
    return shares_of(moving_mean(part, seconds, work.grid), moving_mean(whole, seconds, work.grid));
  };
  const arma::vec voice = energy_of(work.voice);
  const arma::vec glides = voice % gliding(joint_modulus(work.voice), work.grid);
  const arma::vec cues = share(voice, energy_of(work.mixture), kShareSeconds) %
                         (share(glides, voice, kGlideSeconds) + kGlideFloor);
  const arma::vec gain = arma::square(arma::clamp(cues / kSurelyActive, 0, 1));
  for (arma::cx_mat& channel : work.voice) {
    for_each_frame(channel.n_cols, [&](arma::uword frame) { channel.col(frame) *= gain[frame]; });
  }
}

}  // namespace

std::vector<Stage> activity_stages() {
  return {{.name = "activity",
           .help = "Fades the passages in which nobody sings, even if that is all of them.",
           .memory = [](const Sizes& s) { return StageMemory{.peak = s.plane + s.salience}; },
           .steps = only({Point::gain, 0.08, fade_where_nobody_sings})}};
}

}  // namespace qpcp::internal
