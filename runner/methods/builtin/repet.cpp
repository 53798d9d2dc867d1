// Z. Rafii and B. Pardo, "REpeating Pattern Extraction Technique (REPET): A Simple Method for
// Music/Voice Separation", IEEE Transactions on Audio, Speech, and Language Processing 21(1), 2013.

#include <fmt/format.h>
#include <algorithm>
#include <bit>

#include "qpcp/audio/fft.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/io/error.hpp"
#include "runner/methods/repetition.hpp"

namespace qpcp {
namespace {

/// The periods to choose from, in frames, with both ends.
struct Periods {
  std::size_t shortest;
  std::size_t longest;
};

/// A median needs three repetitions. If the clip has no room for three of the shortest period, the
/// octave below the longest that fits is searched instead.
Periods periods_to_search(const Json& settings, const RepetFraming& framing, Trace& trace) {
  const std::size_t shortest = framing.frames_in(settings["min_period"]);
  const std::size_t room = std::max<std::size_t>(framing.frames / 3, 1);
  if (shortest <= room) {
    return {shortest, std::min(framing.frames_in(settings["max_period"]), room)};
  }
  trace.warnings.push_back(
      fmt::format("is too short for three periods of {} s, so a shorter period was sought",
                  settings["min_period"].get<double>()));
  return {(room + 1) / 2, room};
}

/// For each lag up to `longest`, in proportion: the autocorrelation in time of the power
/// spectrogram's rows, per overlapping frame, summed over the rows.
arma::vec beat_spectrum(const Magnitudes& magnitudes, std::size_t longest) {
  const std::size_t frames = magnitudes[0].n_cols;
  RealFft fft(std::bit_ceil(frames + longest));  // Long enough that no lag wraps around.
  arma::vec density(fft.bins().size(), arma::fill::zeros);
  for (std::size_t bin = 0; bin < magnitudes[0].n_rows; ++bin) {
    arma::rowvec power(frames, arma::fill::zeros);
    for (const arma::mat& channel : magnitudes) {
      power += arma::square(channel.row(bin));
    }
    fft.forward({power.memptr(), frames});
    for (std::size_t i = 0; i < density.n_elem; ++i) {
      density[i] += std::norm(fft.bins()[i]);
    }
  }
  std::ranges::copy(density, fft.bins().begin());
  fft.inverse();
  arma::vec beats(longest + 1);
  for (std::size_t lag = 0; lag <= longest; ++lag) {
    beats[lag] = fft.samples()[lag] / static_cast<double>(frames - lag);
  }
  return beats;
}

/// The median of the spectrogram's stretches of one period, of which the last may be partial.
arma::mat repeating_segment(const arma::mat& magnitudes, std::size_t period) {
  arma::mat segment(magnitudes.n_rows, period);
  parallel_for(period, [&](std::size_t first) {
    const auto repeats = arma::regspace<arma::uvec>(first, period, magnitudes.n_cols - 1);
    segment.col(first) = arma::median(magnitudes.cols(repeats), 1);
  });
  return segment;
}

Renderer separate_by_period(const Setup& setup, Job& job) {
  const RepetFraming framing(setup, job.recording.mixture.rate, job.recording.mixture.frames());
  const auto [shortest, longest] = periods_to_search(setup.settings, framing, job.trace);
  Magnitudes magnitudes = magnitudes_of(framing, {job, 0, 0.2});
  const arma::vec beats = beat_spectrum(magnitudes, longest);
  const std::size_t period = shortest + beats.subvec(shortest, longest).index_max();
  for (arma::mat& channel : magnitudes) {
    channel = repeating_segment(channel, period);
  }
  const auto model = [&](std::size_t channel, std::size_t frame) -> arma::vec {
    return magnitudes[channel].col(frame % period);
  };
  return finished(split_by(model, framing, setup, {job, 0.6, 1}));
}

void require_ordered_periods(const Json& settings) {
  const double shortest = settings["min_period"];
  const double longest = settings["max_period"];
  if (shortest > longest) {
    throw InputError(fmt::format("min_period is {}, but must not be above max_period, which is {}",
                                 shortest, longest));
  }
}

Cost repet_cost(const Setup& setup, const ClipShape& shape) {
  return {repet_memory({setup, shape.rate, shape.frames}, shape),
          0.015 * static_cast<double>(shape.mixture_channels * shape.frames)};
}

}  // namespace

std::vector<Method> repet_methods() {
  return {{.name = "repet",
           .description = "REPET: the accompaniment is what repeats with one period.",
           .version = 1,
           .uses = Uses::nothing,
           .settings = repet_settings(
               {{"min_period", "The shortest period, in seconds.", any_number(0.01, 600), 1},
                {"max_period", "The longest, if the clip holds three of it.", any_number(0.01, 600),
                 10}}),
           .cost = repet_cost,
           .separate = separate_by_period,
           .validate = require_ordered_periods}};
}

}  // namespace qpcp
