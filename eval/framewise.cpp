#include "qpcp/eval/framewise.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "qpcp/audio/fft.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/eval/bss_eval.hpp"
#include "qpcp/eval/statistics.hpp"

namespace qpcp {
namespace {

using Spectrum = std::vector<std::complex<double>>;

Spectrum spectrum_of(std::span<const double> samples, RealFft& fft) {
  fft.forward(samples);
  return {fft.bins().begin(), fft.bins().end()};
}

/// The filters that project one channel of an estimate on a subspace, ready to apply to any frame.
class FrameProjector {
 public:
  FrameProjector(const Subspace& subspace, const std::vector<double>& correlations, RealFft& fft)
      : bases_(subspace.bases()) {
    for (const Samples& filter : subspace.filters(correlations)) {
      responses_.push_back(spectrum_of(filter, fft));
    }
  }

  /// `frame` holds the spectra of all the bases. The result has the FFT's length.
  [[nodiscard]] Samples project(const std::vector<Spectrum>& frame, RealFft& fft) const {
    const std::span<std::complex<double>> sum = fft.bins();
    const double scale = 1 / static_cast<double>(fft.samples().size());
    std::fill(sum.begin(), sum.end(), 0);
    for (std::size_t i = 0; i < bases_.size(); ++i) {
      for (std::size_t bin = 0; bin < sum.size(); ++bin) {
        sum[bin] += scale * responses_[i][bin] * frame[bases_[i]][bin];
      }
    }
    fft.inverse();
    return {fft.samples().begin(), fft.samples().end()};
  }

 private:
  std::vector<std::size_t> bases_;
  std::vector<Spectrum> responses_;
};

struct ChannelProjectors {
  FrameProjector own;
  FrameProjector all;
};

/// The energies behind the image criteria, summed over a frame's channels.
struct ImageEnergies {
  double truth = 0;
  double own = 0;
  double all = 0;
  double error = 0;
  double spatial = 0;
  double interference = 0;
  double artifacts = 0;

  void add(std::span<const double> true_frame, std::span<const double> estimated_frame,
           const Samples& own_projection, const Samples& all_projection) {
    const auto square = [](double x) { return x * x; };
    for (std::size_t i = 0; i < true_frame.size() + kFilterTaps - 1; ++i) {
      const double wanted = i < true_frame.size() ? true_frame[i] : 0;
      const double estimated = i < true_frame.size() ? estimated_frame[i] : 0;
      truth += square(wanted);
      own += square(own_projection[i]);
      all += square(all_projection[i]);
      error += square(estimated - wanted);
      spatial += square(own_projection[i] - wanted);
      interference += square(all_projection[i] - own_projection[i]);
      artifacts += square(estimated - all_projection[i]);
    }
  }

  [[nodiscard]] Scores scores() const {
    return {.sdr = decibels(truth, error),
            .isr = decibels(truth, spatial),
            .sir = decibels(own, interference),
            .sar = decibels(all, artifacts)};
  }
};

}  // namespace

std::vector<std::vector<Scores>> bss_eval_frames(const ReferenceSet& references,
                                                 const std::vector<Signal>& estimates,
                                                 std::size_t frame_length) {
  const std::size_t sources = references.size();
  const std::size_t length = std::min(frame_length, references.source(0).frames());
  if (estimates.size() != sources || length == 0) {
    throw std::invalid_argument("v4 needs one estimate for each source, and frames with samples");
  }
  const std::size_t frames = references.source(0).frames() / length;
  const std::size_t fft_size = std::bit_ceil(length + kFilterTaps - 1);

  std::vector<std::vector<ChannelProjectors>> projectors(sources);
  parallel_for(sources, [&](std::size_t source) {
    RealFft fft(fft_size);
    for (const std::vector<double>& channel : references.correlate(estimates[source])) {
      projectors[source].push_back(
          {{references.own(source), channel, fft}, {references.all(), channel, fft}});
    }
  });

  std::vector<std::vector<Scores>> scores(sources, std::vector<Scores>(frames));
  parallel_for(frames, [&](std::size_t frame) {
    const auto cut = [&](const Samples& samples) {
      return std::span(samples).subspan(frame * length, length);
    };
    const auto silent = [&](const Signal& signal) {
      return std::all_of(signal.channels.begin(), signal.channels.end(), [&](const Samples& all) {
        return std::all_of(cut(all).begin(), cut(all).end(), [](double x) { return x == 0; });
      });
    };
    for (std::size_t source = 0; source < sources; ++source) {
      if (silent(references.source(source)) || silent(estimates[source])) {
        return;
      }
    }
    RealFft fft(fft_size);
    std::vector<Spectrum> bases;
    for (const Samples* base : references.bases()) {
      bases.push_back(spectrum_of(cut(*base), fft));
    }
    for (std::size_t source = 0; source < sources; ++source) {
      ImageEnergies energies;
      for (std::size_t channel = 0; channel < projectors[source].size(); ++channel) {
        const auto& [own, all] = projectors[source][channel];
        energies.add(cut(references.source(source).channels[channel]),
                     cut(estimates[source].channels[channel]), own.project(bases, fft),
                     all.project(bases, fft));
      }
      scores[source][frame] = energies.scores();
    }
  });
  return scores;
}

Scores median_scores(const std::vector<Scores>& frames) {
  Scores medians;
  for (const Metric& metric : kMetrics) {
    std::vector<double> values(frames.size());
    std::transform(frames.begin(), frames.end(), values.begin(),
                   [&](const Scores& frame) { return frame.*metric.value; });
    medians.*metric.value = quantile(values, 0.5);
  }
  return medians;
}

}  // namespace qpcp
