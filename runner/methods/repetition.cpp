#include "runner/methods/repetition.hpp"

#include <algorithm>
#include <bit>
#include <mutex>
#include <numbers>

#include "qpcp/audio/fft.hpp"
#include "qpcp/compute/parallel.hpp"

namespace qpcp {
namespace {

/// Takes single frames to their spectra and back. Use one in each thread.
class HammingFrames {
 public:
  explicit HammingFrames(std::size_t hop) : hop_(hop), window_(2 * hop), fft_(2 * hop) {
    for (std::size_t i = 0; i < window_.size(); ++i) {
      window_[i] = kMean - (1 - kMean) * std::cos(std::numbers::pi * static_cast<double>(i) /
                                                  static_cast<double>(hop));
    }
  }

  std::span<std::complex<double>> analyse(const Samples& signal, std::size_t frame) {
    std::ranges::fill(fft_.samples(), 0.0);
    for_each_sample(frame, signal.size(), [&](std::size_t i, std::size_t sample) {
      fft_.samples()[i] = window_[i] * signal[sample];
    });
    fft_.forward();
    return fft_.bins();
  }

  /// Adds the spectrum that `analyse` returned, as it now is. Two windows always sum to 2·kMean.
  void add_to(Samples& signal, std::size_t frame) {
    fft_.inverse();
    const double gain = 1 / (2 * kMean * static_cast<double>(window_.size()));
    for_each_sample(frame, signal.size(), [&](std::size_t i, std::size_t sample) {
      signal[sample] += gain * fft_.samples()[i];
    });
  }

 private:
  static constexpr double kMean = 0.54;

  /// Visits the window's indices that lie within the signal, each with the sample under it.
  template <typename Visit>
  void for_each_sample(std::size_t frame, std::size_t length, const Visit& visit) const {
    const std::size_t centre = frame * hop_;
    const std::size_t end = std::min(centre + hop_, length);
    for (std::size_t sample = centre - std::min(centre, hop_); sample < end; ++sample) {
      visit(sample + hop_ - centre, sample);
    }
  }

  std::size_t hop_;
  Samples window_;
  RealFft fft_;
};

/// Quicker than std::abs, whose care for overflow audio does not need.
double magnitude_of(std::complex<double> bin) {
  return std::sqrt(std::norm(bin));
}

void keep_excess(std::span<std::complex<double>> spectrum, const arma::vec& model,
                 std::size_t last_cut_bin) {
  for (std::size_t bin = 0; bin < spectrum.size(); ++bin) {
    const double magnitude = magnitude_of(spectrum[bin]);
    const bool cut = bin >= 1 && bin <= last_cut_bin;  // The authors' cut spares 0 Hz.
    spectrum[bin] *= !cut && magnitude > model[bin] ? 1 - model[bin] / magnitude : 0;
  }
}

}  // namespace

RepetFraming::RepetFraming(const Setup& setup, int rate, std::size_t length)
    : hop(std::bit_ceil(
          static_cast<std::size_t>(std::ceil(setup.settings["window"].get<double>() * rate / 2)))),
      frames(1 + (length + hop - 1) / hop),
      frames_per_second(rate / static_cast<double>(hop)) {}

std::size_t RepetFraming::frames_in(double seconds) const {
  return static_cast<std::size_t>(std::max(std::nearbyint(seconds * frames_per_second), 1.0));
}

std::vector<Setting> repet_settings(const std::vector<Setting>& own) {
  std::vector<Setting> all{
      {"window", "Seconds, rounded up to a power of two samples.", any_number(0.01, 1), 0.04},
      {"cutoff", "The Hz up to which all is accompaniment.", any_number(0, 1000), 100}};
  all.insert(all.end(), own.begin(), own.end());
  return all;
}

double repet_memory(const RepetFraming& framing, const ClipShape& shape) {
  return sizeof(double) *
         static_cast<double>((3 * shape.mixture_channels + 1) * framing.bins() * framing.frames);
}

void in_blocks(std::size_t count, const Stretch& stretch,
               const std::function<void(std::size_t, std::size_t)>& task) {
  const std::size_t blocks = (count + kRepetBlock - 1) / kRepetBlock;
  std::mutex mutex;
  double started = 0;
  const auto may_start = [&] {
    const std::scoped_lock lock(mutex);
    const double share = started++ / static_cast<double>(blocks);
    return stretch.job.progress(std::lerp(stretch.from, stretch.to, share)) == Progress::proceed;
  };
  parallel_for(blocks, [&](std::size_t block) {
    if (may_start()) {
      task(block * kRepetBlock, std::min((block + 1) * kRepetBlock, count));
    }
  });
}

Magnitudes magnitudes_of(const RepetFraming& framing, const Stretch& stretch) {
  const std::vector<Samples>& channels = stretch.job.recording.mixture.channels;
  Magnitudes magnitudes(channels.size());
  for (arma::mat& channel : magnitudes) {
    channel.zeros(framing.bins(), framing.frames);
  }
  in_blocks(framing.frames, stretch, [&](std::size_t begin, std::size_t end) {
    HammingFrames transform(framing.hop);
    for (std::size_t channel = 0; channel < channels.size(); ++channel) {
      for (std::size_t frame = begin; frame < end; ++frame) {
        std::ranges::transform(transform.analyse(channels[channel], frame),
                               magnitudes[channel].colptr(frame), magnitude_of);
      }
    }
  });
  return magnitudes;
}

SourcePair split_by(const RepeatingModel& model, const RepetFraming& framing, const Setup& setup,
                    const Stretch& stretch) {
  const Signal& mixture = stretch.job.recording.mixture;
  const auto last_cut_bin = static_cast<std::size_t>(
      std::nearbyint(2 * setup.settings["cutoff"].get<double>() / framing.frames_per_second));
  Signal voice = silence(mixture.rate, mixture.channels.size(), mixture.frames());
  // Only neighbours overlap, so the even frames can be added all at once, and then the odd ones.
  const auto add_every_second_frame = [&](std::size_t first, const Stretch& half) {
    in_blocks((framing.frames + 1 - first) / 2, half, [&](std::size_t begin, std::size_t end) {
      HammingFrames transform(framing.hop);
      for (std::size_t channel = 0; channel < voice.channels.size(); ++channel) {
        for (std::size_t frame = 2 * begin + first; frame < 2 * end; frame += 2) {
          keep_excess(transform.analyse(mixture.channels[channel], frame), model(channel, frame),
                      last_cut_bin);
          transform.add_to(voice.channels[channel], frame);
        }
      }
    });
  };
  const double middle = (stretch.from + stretch.to) / 2;
  add_every_second_frame(0, {stretch.job, stretch.from, middle});
  add_every_second_frame(1, {stretch.job, middle, stretch.to});
  Signal accompaniment = mix(mixture, voice, -1);
  return {std::move(voice), std::move(accompaniment)};
}

}  // namespace qpcp
