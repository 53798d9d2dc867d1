#include "separation/rpca_f0.hpp"

#include <boost/math/interpolators/cardinal_cubic_b_spline.hpp>
#include <numbers>

#include "qpcp/audio/fft.hpp"
#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/separation/masks.hpp"
#include "separation/internal/frame_times.hpp"
#include "separation/internal/frames.hpp"
#include "separation/internal/solve.hpp"
#include "separation/internal/viterbi.hpp"

namespace qpcp {
namespace {

/// A row of the paper's Table I.
struct PapersSettings {
  int rate;
  double window;
  int harmonics;    ///< N
  double width_hz;  ///< w

  static PapersSettings for_rate(int rate) {
    return rate <= 16000 ? PapersSettings{16000, 2048, 10, 50}
                         : PapersSettings{44100, 4096, 20, 70};
  }
};

/// At a rate that the paper lacks, the window keeps its duration.
Framing papers_framing(int rate) {
  const PapersSettings paper = PapersSettings::for_rate(rate);
  return {2 * static_cast<std::size_t>(std::round(paper.window * rate / paper.rate / 2)),
          rate / 100.0, Edges::padded};
}

/// The logarithmic axis of frequency.
struct CentAxis {
  static constexpr double kStepCents = 10;  ///< p
  static constexpr double kLowestHz = 30;

  static double hz(arma::uword place) {
    return kLowestHz * std::exp2(static_cast<double>(place) * kStepCents / 1200);
  }
  /// The whole steps in a ratio of frequencies.
  static arma::uword steps(double ratio) {
    return static_cast<arma::uword>(1200 * std::log2(ratio) / kStepCents);
  }
  // The pitch is sought from 80 to 720 Hz.
  static arma::uword first_pitch() { return steps(80 / kLowestHz) + 1; }
  static arma::uword last_pitch() { return steps(720 / kLowestHz); }
};

/// Equation 10.
double a_weighting(double hz) {
  const auto with = [&](double corner) { return hz * hz + corner * corner; };
  return std::pow(12200 * hz * hz, 2) /
         (with(20.6) * with(12200) * std::sqrt(with(107.7) * with(737.9)));
}

/// The logarithm of the salience of each pitch in each frame: equations 9 to 14. Dividing a frame
/// by its sum, as the paper does, would add the same to every path.
arma::mat log_salience(const arma::mat& magnitude, const arma::mat& mask, const Grid& grid,
                       int harmonics) {
  constexpr double kFloor = 1e-5;  // 100 dB below the peak.
  constexpr double kHarmonicDecay = 0.86;
  constexpr double kPeriodicityWeight = 0.6;  // α
  constexpr double kLeastPeriodicity = 1e-9;  // Under this, there is only rounding error.
  const double nyquist = static_cast<double>(mask.n_rows - 1) * grid.bin_hz;
  const arma::uword first = CentAxis::first_pitch();
  const arma::uword pitches = CentAxis::last_pitch() + 1 - first;
  arma::vec axis_hz(pitches + CentAxis::steps(harmonics));
  for (arma::uword place = 0; place < axis_hz.n_elem; ++place) {
    axis_hz[place] = CentAxis::hz(first + place);
  }
  arma::mat voice = mask % magnitude;
  for (arma::uword bin = 0; bin < voice.n_rows; ++bin) {
    voice.row(bin) *= a_weighting(static_cast<double>(bin) * grid.bin_hz);
  }
  const double floor = std::max(kFloor * voice.max(), std::numeric_limits<double>::min());

  arma::mat salience(pitches, mask.n_cols, arma::fill::zeros);
  internal::for_each_frame(mask.n_cols, [&](arma::uword frame) {
    const arma::vec levels = arma::log(arma::clamp(voice.col(frame), floor, arma::datum::inf));
    const boost::math::interpolators::cardinal_cubic_b_spline<double> spline(
        levels.memptr(), levels.n_elem, 0, grid.bin_hz);
    arma::vec spectrum = axis_hz;
    spectrum.transform([&](double hz) { return hz < nyquist ? std::exp(spline(hz)) : 0; });
    for (int harmonic = 1; harmonic <= harmonics; ++harmonic) {
      salience.col(frame) += std::pow(kHarmonicDecay, harmonic - 1) *
                             spectrum.subvec(CentAxis::steps(harmonic), arma::size(pitches, 1));
    }
    RealFft fft(mask.n_rows);
    fft.forward({mask.colptr(frame), mask.n_rows});
    for (arma::uword pitch = 0; pitch < pitches; ++pitch) {
      const double periodicity =
          std::abs(fft.bins()[static_cast<std::size_t>(nyquist / axis_hz[pitch])]);
      double& entry = salience.at(pitch, frame);
      entry = std::log(std::max(entry, std::numeric_limits<double>::min())) +
              kPeriodicityWeight * std::log(std::max(periodicity, kLeastPeriodicity));
    }
  });
  return salience;
}

/// Equations 15 and 16: steps have a Laplace distribution, with a standard deviation of 150 cents.
arma::vec track_f0(arma::mat salience) {
  const arma::uvec path =
      internal::viterbi_path(std::move(salience), CentAxis::kStepCents * std::numbers::sqrt2 / 150);
  arma::vec pitch_hz(path.n_elem);
  std::transform(path.begin(), path.end(), pitch_hz.begin(),
                 [](arma::uword row) { return CentAxis::hz(CentAxis::first_pitch() + row); });
  return pitch_hz;
}

/// Equation 5: a Tukey window of shape 0.5 on the bins around each harmonic.
arma::mat harmonic_mask(const arma::vec& pitch_hz, arma::uword bins, double bin_hz,
                        double width_hz) {
  return internal::tabulate(
      arma::size(bins, pitch_hz.n_elem), [&](arma::uword bin, arma::uword frame) {
        const double pitch = pitch_hz[frame];
        if (pitch == 0) {
          return 0.0;
        }
        const auto place = static_cast<double>(bin);
        const double harmonic_hz = std::max(std::round(place * bin_hz / pitch), 1.0) * pitch;
        const double low = std::round((harmonic_hz - width_hz / 2) / bin_hz);
        const double high = std::round((harmonic_hz + width_hz / 2) / bin_hz);
        const double inside = std::min(place - low, high - place) / (high - low);
        return std::pow(std::sin(2 * std::numbers::pi * std::clamp(inside, 0.0, 0.25)), 2);
      });
}

}  // namespace

SourcePair separate_by_rpca_f0(const Signal& mixture, RpcaF0Settings settings,
                               const Pipeline::Listener& listener, PipelineReport& report) {
  Stopwatch watch;
  const PapersSettings paper = PapersSettings::for_rate(mixture.rate);
  const Signal mono = to_mono(mixture);
  const Stft stft(papers_framing(mono.rate), mono.rate, mono.frames());
  Spectrogram x = stft.analyse(mono);
  report.analysis_seconds = watch.lap();

  constexpr double kSolvesShare = 0.9;
  settings.solver.callback = [&](const IterationSummary& round) {
    return listener(kSolvesShare * solve_progress(round, settings.solver));
  };
  internal::SpectrogramSolver solver(settings.field, settings.solver);
  Spectrogram part = solver.sparse_part(x);
  report.solves = solver.summaries;
  report.solve_seconds = watch.lap();
  if (listener(kSolvesShare) == Progress::cancel) {
    return {};
  }

  const arma::mat sparse = joint_modulus(part);
  part[0] -= x[0];
  const arma::mat low_rank = joint_modulus(std::exchange(part, {}));
  const arma::vec pitch_hz =
      settings.pitch ? internal::at_frames(*settings.pitch, stft, sparse.n_cols)
                     : track_f0(log_salience(joint_modulus(x), binary_mask(sparse, low_rank),
                                             stft.grid(), paper.harmonics));
  report.pitch = internal::as_contour(pitch_hz, stft);
  arma::mat mask = ratio_mask(sparse, low_rank);
  mask %= harmonic_mask(pitch_hz, mask.n_rows, stft.grid().bin_hz, paper.width_hz);
  if (settings.binary) {
    mask.transform([](double share) { return share > 0.5 ? 1 : 0; });
  }
  Signal voice = stft.synthesise(apply_mask(mask, std::move(x)));
  Signal rest = mix(mono, voice, -1);
  report.other_seconds = watch.lap();
  return {std::move(voice), std::move(rest)};
}

PipelineCost rpca_f0_cost(const RpcaF0Settings& settings, int rate, std::size_t frames) {
  // It holds as much as the pipeline does for a soft mask, and the mixture's spectrogram besides.
  const Framing framing = papers_framing(rate);
  const PipelineCost cost = Pipeline::cost({settings.field, settings.solver, framing},
                                           Recipe::parse("harmonic+soft"), rate, 1, frames);
  constexpr double kFinerFraming = 6;  // Its solve takes this many times as long as a usual one.
  return {cost.memory + sizeof(std::complex<double>) *
                            static_cast<double>(framing.bins() * framing.frames(frames)),
          kFinerFraming * cost.work};
}

}  // namespace qpcp
