#include "separation/internal/sinusoids.hpp"

#include <numbers>
#include <span>

#include "qpcp/compute/multiversion.hpp"
#include "separation/internal/frames.hpp"

namespace qpcp::internal {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kBlockSeconds = 0.002;

/// Higher up, a voice is mostly breath.
constexpr arma::uword kFittedHarmonics = 40;
constexpr double kHighestFittedHz = 7000;
/// About as long as a sung vowel stays the same.
constexpr double kFitSeconds = 0.1;

/// Tuning takes a shorter window, whose wider band still holds a harmonic that is off its track.
constexpr arma::uword kTuningHarmonics = 12;
constexpr double kTuningSeconds = 0.048;
constexpr double kCorrectionSeconds = 0.016;
constexpr int kTuningRounds = 2;

/// Complex numbers with their parts apart, which lets loops over them use vector instructions.
struct SplitComplex {
  explicit SplitComplex(std::size_t count) : real(count), imag(count) {}

  /// Sets entry n to exp(i·(start + n·step)).
  void set_rotation(double start, double step) {
    std::complex<double> z = std::polar(1.0, start);
    const std::complex<double> turn = std::polar(1.0, step);
    for (std::size_t i = 0; i < real.size(); ++i, z *= turn) {
      real[i] = z.real();
      imag[i] = z.imag();
    }
  }

  Samples real;
  Samples imag;
};

/// Evaluates a polynomial at many points by Horner's rule. The highest coefficient comes first.
template <typename Coefficient>
QPCP_MULTIVERSIONED void evaluate_polynomial(std::span<const Coefficient> coefficients,
                                             const SplitComplex& points, SplitComplex& values) {
  std::ranges::fill(values.real, 0);
  std::ranges::fill(values.imag, 0);
  const double* __restrict x = points.real.data();
  const double* __restrict y = points.imag.data();
  double* __restrict real = values.real.data();
  double* __restrict imag = values.imag.data();
  const std::size_t count = points.real.size();
  for (const Coefficient coefficient : coefficients) {
    for (std::size_t i = 0; i < count; ++i) {
      const double next = real[i] * x[i] - imag[i] * y[i] + std::real(coefficient);
      imag[i] = real[i] * y[i] + imag[i] * x[i] + std::imag(coefficient);
      real[i] = next;
    }
  }
}

/// Means over neighbouring columns, under a Hann window.
class HannAverage {
 public:
  explicit HannAverage(double columns) {
    const double reach = std::max(std::round(columns / 2), 1.0);
    window_ = (1 + arma::cos(arma::regspace(0, reach) * (kTurn / 2 / reach))) / 2 / reach;
  }

  /// The mean around one column, of as many rows as `average` has.
  void around(const arma::cx_mat& matrix, arma::uword column,
              std::span<std::complex<double>> average) const {
    std::ranges::fill(average, 0);
    const arma::uword reach = window_.n_elem - 1;
    const arma::uword end = std::min(column + reach, matrix.n_cols);
    for (arma::uword other = column - std::min(column, reach); other < end; ++other) {
      const double weight = window_[std::max(other, column) - std::min(other, column)];
      const std::complex<double>* term = matrix.colptr(other);
      for (std::size_t row = 0; row < average.size(); ++row) {
        average[row] += weight * term[row];
      }
    }
  }

  [[nodiscard]] arma::cx_mat of(const arma::cx_mat& matrix) const {
    arma::cx_mat averages;
    allocate(averages, matrix.n_rows, matrix.n_cols);
    for_each_frame(matrix.n_cols, [&](arma::uword column) {
      around(matrix, column, {averages.colptr(column), matrix.n_rows});
    });
    return averages;
  }

 private:
  arma::vec window_;  ///< From its centre to its end.
};

}  // namespace

SinusoidalModel::SinusoidalModel(const Signal& like, const arma::vec& pitch_hz,
                                 double start_seconds, double step_seconds)
    : rate_(like.rate),
      block_(static_cast<std::size_t>(std::max(std::round(kBlockSeconds * rate_), 1.0))),
      pitch_((like.frames() + block_ - 1) / block_) {
  for (arma::uword block = 0; block < pitch_.n_elem; ++block) {
    const double seconds = (static_cast<double>(block) + 0.5) * static_cast<double>(block_) / rate_;
    const double position = std::clamp((seconds - start_seconds) / step_seconds, 0.0,
                                       static_cast<double>(pitch_hz.n_elem - 1));
    const auto before = static_cast<arma::uword>(position);
    const double leap = pitch_hz[std::min(before + 1, pitch_hz.n_elem - 1)] / pitch_hz[before];
    pitch_[block] =
        kTurn / rate_ * pitch_hz[before] * std::pow(leap, position - static_cast<double>(before));
  }
}

double SinusoidalModel::blocks_in(double seconds) const {
  return seconds * rate_ / static_cast<double>(block_);
}

arma::vec SinusoidalModel::phases() const {
  return static_cast<double>(block_) * (arma::cumsum(pitch_) - pitch_);
}

arma::cx_mat SinusoidalModel::demodulate(const Samples& samples, arma::uword harmonics) const {
  const arma::vec phase = phases();
  const auto block_size = static_cast<double>(block_);
  arma::cx_mat amplitudes;
  allocate(amplitudes, harmonics, pitch_.n_elem);
  for_each_run(pitch_.n_elem, [&](arma::uword first, arma::uword end) {
    SplitComplex steps(harmonics);
    SplitComplex sums(harmonics);
    for (arma::uword block = first; block < end; ++block) {
      // Σₙ x[n]·exp(−i·h·φ[n]) is a polynomial in exp(i·h·pitch), turned back by the last phase.
      const std::size_t count = std::min<std::size_t>(block_, samples.size() - block * block_);
      steps.set_rotation(pitch_[block], pitch_[block]);
      evaluate_polynomial(std::span(&samples[block * block_], count), steps, sums);
      const std::complex<double> back =
          std::polar(1.0, -phase[block] - static_cast<double>(count - 1) * pitch_[block]);
      std::complex<double> factor = 2 / block_size;
      for (arma::uword h = 0; h < harmonics; ++h) {
        factor *= back;
        amplitudes.at(h, block) = factor * std::complex(sums.real[h], sums.imag[h]);
      }
    }
  });
  return amplitudes;
}

void SinusoidalModel::tune_to(const Signal& voice) {
  const auto block_size = static_cast<double>(block_);
  for (int round = 0; round < kTuningRounds; ++round) {
    const arma::cx_mat a =
        HannAverage(blocks_in(kTuningSeconds)).of(demodulate(voice.channels[0], kTuningHarmonics));
    // Harmonic h turns h times as fast as the pitch is off. The least-squares estimate of that
    // error is a quotient, whose two sums are kept as the real and the imaginary part.
    arma::cx_mat sums(1, a.n_cols, arma::fill::zeros);
    for_each_entry(arma::size(a), [&](arma::uword row, arma::uword block) {
      const auto h = static_cast<double>(row + 1);
      if (block > 0 && block + 1 < a.n_cols && h * pitch_[block] < kTurn / 2) {
        const std::complex<double> turn = a.at(row, block + 1) * std::conj(a.at(row, block - 1));
        sums[block] += modulus(a.at(row, block)) * h * std::complex(std::arg(turn), h);
      }
    });
    sums = HannAverage(blocks_in(kCorrectionSeconds)).of(sums);
    for (arma::uword block = 0; block < pitch_.n_elem; ++block) {
      const double error = share_of(sums[block].real(), sums[block].imag()) / (2 * block_size);
      pitch_[block] = std::max(pitch_[block] + error, pitch_[block] / 2);
    }
  }
}

Signal SinusoidalModel::fit(const Signal& signal) const {
  const arma::cx_mat a = demodulate(signal.channels[0], kFittedHarmonics);
  const HannAverage average(blocks_in(kFitSeconds));
  const arma::vec phase = phases();
  const double highest = kTurn * std::min(kHighestFittedHz / rate_, 0.5);
  Signal fitted = silence(rate_, 1, signal.frames());
  Samples& samples = fitted.channels[0];
  for_each_run(pitch_.n_elem, [&](arma::uword first, arma::uword end) {
    SplitComplex carrier(block_);
    SplitComplex sum(block_);
    std::vector<std::complex<double>> coefficients;
    for (arma::uword block = first; block < end; ++block) {
      // The model is a polynomial in exp(i·φ) with no constant term.
      const auto harmonics = std::min(a.n_rows, static_cast<arma::uword>(highest / pitch_[block]));
      coefficients.assign(harmonics + 1, 0);
      average.around(a, block, std::span(coefficients).subspan(1));
      std::ranges::reverse(coefficients);
      carrier.set_rotation(phase[block], pitch_[block]);
      evaluate_polynomial<std::complex<double>>(coefficients, carrier, sum);
      std::copy_n(sum.real.begin(), std::min<std::size_t>(block_, samples.size() - block * block_),
                  &samples[block * block_]);
    }
  });
  return fitted;
}

}  // namespace qpcp::internal
