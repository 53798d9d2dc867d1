#include "qpcp/eval/framewise.hpp"

#include <algorithm>
#include <bit>
#include <numbers>
#include <stdexcept>

#include "qpcp/audio/fft.hpp"
#include "qpcp/compute/multiversion.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/eval/statistics.hpp"

// The FFT is long enough for a filtered frame not to wrap round, so by Parseval's theorem every
// energy is a sum over bins, and no filtered frame is ever transformed back.

namespace qpcp {
namespace {

/// The least even length of at least `least` whose other factor FFTW transforms quickly.
std::size_t quick_fft_size(std::size_t least) {
  std::size_t best = std::bit_ceil(least);
  for (const std::size_t odd : {3, 5, 9, 15, 25, 45}) {
    best = std::min(best, odd * std::bit_ceil((least + odd - 1) / odd));
  }
  return best;
}

/// Bins with their real and imaginary parts apart, which lets loops over them vectorise.
struct Spectrum {
  std::vector<double> real;
  std::vector<double> imag;

  void clear(std::size_t bins) {
    real.assign(bins, 0);
    imag.assign(bins, 0);
  }

  /// The first and last bin are multiplied by `edge`.
  void transform(std::span<const double> samples, RealFft& fft, double edge) {
    fft.forward(samples);
    const std::span<std::complex<double>> bins = fft.bins();
    bins.front() *= edge;
    bins.back() *= edge;
    real.resize(bins.size());
    imag.resize(bins.size());
    for (std::size_t bin = 0; bin < bins.size(); ++bin) {
      real[bin] = bins[bin].real();
      imag[bin] = bins[bin].imag();
    }
  }
};

/// Every bin of a real signal but the first and last stands for two, so those count for half.
constexpr double kEdgeBinWeight = std::numbers::sqrt2 / 2;

QPCP_MULTIVERSIONED void add_product(const Spectrum& a, const Spectrum& b, Spectrum& sum) {
  const std::size_t bins = sum.real.size();
#pragma omp simd
  for (std::size_t i = 0; i < bins; ++i) {
    sum.real[i] += a.real[i] * b.real[i] - a.imag[i] * b.imag[i];
    sum.imag[i] += a.real[i] * b.imag[i] + a.imag[i] * b.real[i];
  }
}

/// The filters that project one channel of an estimate on a subspace, ready to apply to any frame.
class FrameProjector {
 public:
  FrameProjector(const Subspace& subspace, const std::vector<double>& correlations, RealFft& fft)
      : bases_(subspace.bases()) {
    for (const Samples& filter : subspace.filters(correlations)) {
      responses_.emplace_back().transform(filter, fft, 1);
    }
  }

  /// Adds the projection to `sum`. `frame` holds the spectra of all the bases.
  void project(const std::vector<Spectrum>& frame, Spectrum& sum) const {
    for (std::size_t i = 0; i < bases_.size(); ++i) {
      add_product(responses_[i], frame[bases_[i]], sum);
    }
  }

 private:
  std::vector<std::size_t> bases_;
  std::vector<Spectrum> responses_;
};

struct ChannelProjectors {
  FrameProjector own;
  FrameProjector all;
  std::size_t truth;  ///< Which base the true channel is; one past the last if it is silent.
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
  double distortion = 0;  ///< Interference and artifacts together.
};

QPCP_MULTIVERSIONED void add_energies(const std::vector<double>& wanted,
                                      const std::vector<double>& estimated,
                                      const std::vector<double>& on_own,
                                      const std::vector<double>& on_all, ImageEnergies& sums) {
  double truth = 0;
  double own = 0;
  double all = 0;
  double error = 0;
  double spatial = 0;
  double interference = 0;
  double artifacts = 0;
  double distortion = 0;
  const std::size_t bins = wanted.size();
#pragma omp simd reduction(+ : truth, own, all, error, spatial, interference, artifacts, distortion)
  for (std::size_t i = 0; i < bins; ++i) {
    truth += wanted[i] * wanted[i];
    own += on_own[i] * on_own[i];
    all += on_all[i] * on_all[i];
    error += (estimated[i] - wanted[i]) * (estimated[i] - wanted[i]);
    spatial += (on_own[i] - wanted[i]) * (on_own[i] - wanted[i]);
    interference += (on_all[i] - on_own[i]) * (on_all[i] - on_own[i]);
    artifacts += (estimated[i] - on_all[i]) * (estimated[i] - on_all[i]);
    distortion += (estimated[i] - on_own[i]) * (estimated[i] - on_own[i]);
  }
  sums.truth += truth;
  sums.own += own;
  sums.all += all;
  sums.error += error;
  sums.spatial += spatial;
  sums.interference += interference;
  sums.artifacts += artifacts;
  sums.distortion += distortion;
}

std::span<const double> cut(const Samples& samples, Frame frame) {
  return std::span(samples).subspan(frame.start, frame.length);
}

bool is_silent_in(const Signal& signal, Frame frame) {
  return std::ranges::all_of(signal.channels, [&](const Samples& samples) {
    return std::ranges::all_of(cut(samples, frame), [](double x) { return x == 0; });
  });
}

/// Scores one frame after another in the same arrays. Use one in each thread.
class FrameScorer {
 public:
  FrameScorer(const ReferenceSet& references, std::size_t fft_size)
      : references_(references), fft_(fft_size), bases_(references.bases().size() + 1) {
    bases_.back().clear(fft_.bins().size());
  }

  void move_to(Frame frame) {
    frame_ = frame;
    for (std::size_t base = 0; base + 1 < bases_.size(); ++base) {
      bases_[base].transform(cut(*references_.bases()[base], frame), fft_, kEdgeBinWeight);
    }
  }

  Scores score(std::size_t source, const Signal& estimate,
               const std::vector<ChannelProjectors>& projectors, Criteria criteria) {
    ImageEnergies sums;
    for (std::size_t channel = 0; channel < projectors.size(); ++channel) {
      estimated_.transform(cut(estimate.channels[channel], frame_), fft_, kEdgeBinWeight);
      own_.clear(fft_.bins().size());
      all_.clear(fft_.bins().size());
      projectors[channel].own.project(bases_, own_);
      projectors[channel].all.project(bases_, all_);
      const Spectrum& truth = bases_[projectors[channel].truth];
      add_energies(truth.real, estimated_.real, own_.real, all_.real, sums);
      add_energies(truth.imag, estimated_.imag, own_.imag, all_.imag, sums);
    }
    const bool images = criteria == Criteria::images;
    return {.sdr = images ? decibels(sums.truth, sums.error) : decibels(sums.own, sums.distortion),
            .isr = images ? decibels(sums.truth, sums.spatial) : kUndefined,
            .sir = references_.has_interference(source) ? decibels(sums.own, sums.interference)
                                                        : kUndefined,
            .sar = decibels(sums.all, sums.artifacts)};
  }

 private:
  const ReferenceSet& references_;
  RealFft fft_;
  Frame frame_;
  std::vector<Spectrum> bases_;  ///< The last is silence.
  Spectrum estimated_;
  Spectrum own_;
  Spectrum all_;
};

std::vector<ChannelProjectors> fit_projectors(const ReferenceSet& references, std::size_t source,
                                              const Signal& estimate, std::size_t fft_size) {
  RealFft fft(fft_size);
  const std::vector<const Samples*>& bases = references.bases();
  std::vector<ChannelProjectors> projectors;
  for (const std::vector<double>& correlations : references.correlate(estimate)) {
    const Samples& truth = references.source(source).channels[projectors.size()];
    const auto base = std::ranges::find_if(
        bases, [&](const Samples* samples) { return samples == &truth || *samples == truth; });
    projectors.push_back({{references.own(source), correlations, fft},
                          {references.all(), correlations, fft},
                          static_cast<std::size_t>(base - bases.begin())});
  }
  return projectors;
}

}  // namespace

std::vector<std::vector<Scores>> bss_eval_frames(const ReferenceSet& references,
                                                 const std::vector<Signal>& estimates,
                                                 const std::vector<Frame>& frames,
                                                 Criteria criteria) {
  const std::size_t sources = references.size();
  const std::size_t length = references.source(0).frames();
  const auto misplaced = [&](Frame frame) {
    return frame.length == 0 || frame.length > length || frame.start > length - frame.length;
  };
  if (estimates.size() != sources || frames.empty() || std::ranges::any_of(frames, misplaced)) {
    throw std::invalid_argument("v4 needs one estimate for each source, and frames with samples");
  }
  const std::size_t fft_size =
      quick_fft_size(std::ranges::max(frames, {}, &Frame::length).length + kFilterTaps - 1);

  std::vector<std::vector<ChannelProjectors>> projectors(sources);
  parallel_for(sources, [&](std::size_t source) {
    projectors[source] = fit_projectors(references, source, estimates[source], fft_size);
  });
  const auto any_silent = [&](Frame frame) {
    bool silent = false;
    for (std::size_t i = 0; i < sources; ++i) {
      silent |= is_silent_in(references.source(i), frame) || is_silent_in(estimates[i], frame);
    }
    return silent;
  };

  constexpr std::size_t kBatch = 16;
  std::vector<std::vector<Scores>> scores(sources, std::vector<Scores>(frames.size()));
  parallel_for((frames.size() + kBatch - 1) / kBatch, [&](std::size_t batch) {
    FrameScorer scorer(references, fft_size);
    for (std::size_t i = batch * kBatch; i < std::min(frames.size(), (batch + 1) * kBatch); ++i) {
      if (any_silent(frames[i])) {
        continue;
      }
      scorer.move_to(frames[i]);
      for (std::size_t source = 0; source < sources; ++source) {
        scores[source][i] = scorer.score(source, estimates[source], projectors[source], criteria);
      }
    }
  });
  return scores;
}

std::vector<std::vector<Scores>> bss_eval_frames(const ReferenceSet& references,
                                                 const std::vector<Signal>& estimates,
                                                 std::size_t frame_length) {
  return bss_eval_frames(references, estimates,
                         consecutive_frames(references.source(0).frames(), frame_length));
}

std::vector<Frame> consecutive_frames(std::size_t whole, std::size_t frame_length) {
  const std::size_t length = std::min(frame_length, whole);
  std::vector<Frame> frames;
  for (std::size_t start = 0; length > 0 && start + length <= whole; start += length) {
    frames.push_back({start, length});
  }
  return frames;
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
