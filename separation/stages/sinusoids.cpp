#include "separation/internal/sinusoids.hpp"

#include "qpcp/separation/masks.hpp"
#include "qpcp/separation/pitch.hpp"
#include "separation/internal/stage.hpp"

namespace qpcp::internal {
namespace {

/// Sinusoids are fitted to a blend of the mixture and the voice so far. The mixture alone would
/// bring instruments that lie on a harmonic; the voice alone would never win back what it lost.
constexpr double kFirstVoiceInBlend = 0.6;
constexpr double kSecondVoiceInBlend = 0.5;

/// The fundamental is the steadiest of a voice's partials, so every cue underrates it.
constexpr double kFundamentalOdds = 2;

void fit_harmonics(Work& work, bool again) {
  work.estimate.reset();
  SinusoidalModel model(work.samples, work.pitch_hz, work.stft->first_frame_seconds(),
                        work.grid.frame_seconds);
  if (again) {  // The masked mixture shows the pitch more exactly.
    work.estimate_samples =
        work.stft->synthesise(apply_mask(std::exchange(work.mask, {}), work.mono()));
    model.tune_to(work.estimate_samples);
  }
  const double blend = again ? kSecondVoiceInBlend : kFirstVoiceInBlend;
  scale(work.estimate_samples, blend);
  const Signal fitted =
      model.fit(mix(std::exchange(work.estimate_samples, {}), work.samples, 1 - blend));
  work.estimate = std::move(work.stft->analyse(fitted)[0]);
}

void track_the_estimate(Work& work) {
  const Spectrogram estimate = as_spectrogram(std::move(work.estimate));
  work.take_pitch(track_melody(joint_modulus(estimate), work.grid));
  if (work.estimate_samples.channels.empty()) {
    work.estimate_samples = work.stft->synthesise(estimate);
  }
  work.refits = true;
}

void favour_fundamental(Work& work) {
  for_each_frame(work.pitch_hz.n_elem, [&](arma::uword frame) {
    const arma::uword bins = bins_below(1.5 * work.pitch_hz[frame], work.grid, work.odds.n_rows);
    work.odds.col(frame).head(bins) *= kFundamentalOdds;
  });
}

std::vector<Step> sinusoids_steps(double /*number*/) {
  return {{Point::fit, 0.15, track_the_estimate},
          {Point::fit, 0.1, [](Work& work) { fit_harmonics(work, false); }},
          {Point::odds, 0, favour_fundamental},
          {Point::refit, 0.25, [](Work& work) { fit_harmonics(work, true); }}};
}

}  // namespace

std::vector<Stage> sinusoids_stages() {
  return {{.name = "sinusoids",
           .help = "Tracks the pitch, and fits the harmonics with their phase.",
           .needs = {Product::samples, Product::mask},
           .gives = {Product::pitch},
           // The harmonics' amplitudes take 5 signals at 8 kHz, and fewer at higher rates.
           .memory =
               [](const Sizes& s) {
                 return StageMemory{.peak = std::max(2 * s.salience, 6 * s.signal)};
               },
           .steps = sinusoids_steps}};
}

}  // namespace qpcp::internal
