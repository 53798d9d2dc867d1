#include "separation/internal/frame_times.hpp"
#include "separation/internal/stage.hpp"

// Oracles, which see the dataset's labels: the ceilings of a detector of singing, and of a tracker.

namespace qpcp::internal {
namespace {

arma::vec labels_by_frame(const Work& work, Label label) {
  return at_frames(work.labels->at(label), *work.stft, work.size().n_cols);
}

void solve_on_the_support(Work& work) {
  constexpr double kProhibitive = 1e6;  // No entry of E is worth this weight.
  const arma::vec active = labels_by_frame(work, Label::activity);
  work.voice = work.solver->sparse_part(
      work.mixture, tabulate(work.size(), [&](arma::uword /*bin*/, arma::uword frame) {
        return active[frame] > 0 ? 1 : kProhibitive;
      }));
}

void mute_by_labels(Work& work) {
  const arma::uvec inactive = arma::find(labels_by_frame(work, Label::activity) == 0);
  for (arma::cx_mat& channel : work.voice) {
    channel.cols(inactive).zeros();
  }
}

void give_the_pitch(Work& work) {
  work.true_pitch_hz = labels_by_frame(work, Label::pitch);
}

}  // namespace

std::vector<Stage> labelled_stages() {
  return {{.name = "labelled-support",
           .help = "An oracle: solves with E held at 0 where the labels say that nobody sings.",
           .needs = {Product::sparse_part},
           .gives = {Product::estimate},
           .memory = [](const Sizes& s) { return StageMemory{.peak = s.solver + s.spectrogram}; },
           .steps = only({Point::start, 2, solve_on_the_support}),
           .sees = Label::activity},
          {.name = "labelled-gate",
           .help = "An oracle: mutes the voice where the labels say that nobody sings.",
           .steps = only({Point::gain, 0, mute_by_labels}),
           .sees = Label::activity},
          {.name = "labelled-pitch",
           .help = "An oracle: the labels' pitch replaces the tracked one, wherever they have one.",
           .needs = {Product::pitch},
           .steps = only({Point::start, 0, give_the_pitch}),
           .sees = Label::pitch}};
}

}  // namespace qpcp::internal
