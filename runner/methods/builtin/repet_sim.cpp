// Z. Rafii and B. Pardo, "Music/Voice Separation Using the Similarity Matrix", ISMIR 2012.

#include <algorithm>
#include <span>

#include "qpcp/compute/blas.hpp"
#include "qpcp/compute/parallel.hpp"
#include "runner/methods/repetition.hpp"

namespace qpcp {
namespace {

/// Which frames count as repeating another.
struct Likeness {
  Likeness(const Json& settings, const RepetFraming& framing)
      : threshold(settings["threshold"]),
        distance(framing.frames_in(settings["distance"])),
        count(settings["count"]) {}

  double threshold;
  std::size_t distance;  ///< In frames.
  std::size_t count;
};

/// Whether a value is above all others within `distance`.
bool stands_out(std::span<const double> values, std::size_t index, std::size_t distance) {
  for (std::size_t step = 1; step <= distance; ++step) {
    if ((step <= index && values[index - step] >= values[index]) ||
        (index + step < values.size() && values[index + step] >= values[index])) {
      return false;
    }
  }
  return true;
}

/// The highest peaks of one frame's similarity to every frame, itself included.
arma::uvec highest_peaks(std::span<const double> similarity, const Likeness& likeness) {
  std::vector<arma::uword> peaks;
  for (std::size_t frame = 0; frame < similarity.size(); ++frame) {
    if (similarity[frame] >= likeness.threshold &&
        stands_out(similarity, frame, likeness.distance)) {
      peaks.push_back(frame);
    }
  }
  std::ranges::stable_sort(peaks, std::greater(), [&](arma::uword i) { return similarity[i]; });
  peaks.resize(std::min(peaks.size(), likeness.count));
  return peaks;
}

/// For each frame, those that repeat it, by the cosines between the channel mean's spectra. The
/// similarity matrix is made a block at a time, since a long song's would not fit in memory.
std::vector<arma::uvec> similar_frames(const Magnitudes& magnitudes, const Likeness& likeness,
                                       const Stretch& stretch) {
  const SerialBlas serial;
  arma::mat directions(arma::size(magnitudes[0]), arma::fill::zeros);
  for (const arma::mat& channel : magnitudes) {
    directions += channel;
  }
  directions.each_col(
      [](arma::vec& frame) { frame = arma::normalise(frame); });  // Silence stays 0.
  std::vector<arma::uvec> similar(directions.n_cols);
  in_blocks(similar.size(), stretch, [&](std::size_t begin, std::size_t end) {
    const arma::mat cosines = directions.t() * directions.cols(begin, end - 1);
    for (std::size_t frame = begin; frame < end; ++frame) {
      similar[frame] = highest_peaks({cosines.colptr(frame - begin), cosines.n_rows}, likeness);
    }
  });
  return similar;
}

Renderer separate_by_similarity(const Setup& setup, Job& job) {
  const RepetFraming framing(setup, job.recording.mixture.rate, job.recording.mixture.frames());
  const Magnitudes magnitudes = magnitudes_of(framing, {job, 0, 0.05});
  const std::vector<arma::uvec> similar =
      similar_frames(magnitudes, {setup.settings, framing}, {job, 0.05, 0.4});
  if (std::ranges::all_of(similar, [](const arma::uvec& frames) { return frames.n_elem < 2; })) {
    job.trace.warnings.emplace_back("no frame has a similar one, so all is accompaniment");
  }
  const auto model = [&](std::size_t channel, std::size_t frame) -> arma::vec {
    if (similar[frame].empty()) {  // As in silence or a steady tone, where frames tie.
      return magnitudes[channel].col(frame);
    }
    return arma::median(magnitudes[channel].cols(similar[frame]), 1);
  };
  return finished(split_by(model, framing, setup, {job, 0.4, 1}));
}

Cost repet_sim_cost(const Setup& setup, const ClipShape& shape) {
  const RepetFraming framing(setup, shape.rate, shape.frames);
  const Likeness likeness(setup.settings, framing);
  const auto frames = static_cast<double>(framing.frames);
  const auto repeats =
      static_cast<double>(std::min(likeness.count, 1 + framing.frames / likeness.distance));
  const double blocks = static_cast<double>(kRepetBlock) * available_cores();
  const auto channels = static_cast<double>(shape.mixture_channels);
  // Measured: the transforms, the medians and the cosines.
  const double work = channels * (0.01 + 0.003 * repeats) + 3e-5 * frames;
  return {repet_memory(framing, shape) + sizeof(double) * frames * (repeats + blocks),
          work * static_cast<double>(shape.frames)};
}

}  // namespace

std::vector<Method> repet_sim_methods() {
  return {{.name = "repet-sim",
           .description = "REPET-SIM: the accompaniment is what a frame shares with those like it.",
           .version = 1,
           .uses = Uses::nothing,
           .settings = repet_settings(
               {{"threshold", "The least cosine between similar frames.", any_number(0, 1), 0},
                {"distance", "The least seconds between them.", any_number(0, 600), 1},
                {"count", "The most of them for one frame.", any_whole_number(2, 1000), 100}}),
           .cost = repet_sim_cost,
           .separate = separate_by_similarity}};
}

}  // namespace qpcp
