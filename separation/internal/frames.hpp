#pragma once

#include <algorithm>
#include <armadillo>
#include <cmath>
#include <complex>
#include <type_traits>

#include "qpcp/audio/spectrogram.hpp"
#include "qpcp/compute/pages.hpp"
#include "qpcp/compute/parallel.hpp"

// Parallel passes over matrices with one column for each frame.

namespace qpcp::internal {

inline constexpr arma::uword kFramesInARun = 128;

/// Calls `task(first, end)` for runs of neighbouring frames that together cover [0, frames).
template <typename Task>
void for_each_run(arma::uword frames, const Task& task) {
  parallel_for((frames + kFramesInARun - 1) / kFramesInARun, [&](std::size_t run) {
    task(run * kFramesInARun, std::min<arma::uword>(frames, (run + 1) * kFramesInARun));
  });
}

template <typename Task>
void for_each_frame(arma::uword frames, const Task& task) {
  for_each_run(frames, [&](arma::uword first, arma::uword end) {
    for (arma::uword frame = first; frame < end; ++frame) {
      task(frame);
    }
  });
}

/// Calls `task(bin, frame)` for every entry of a matrix of this size.
template <typename Task>
void for_each_entry(const arma::SizeMat& size, const Task& task) {
  for_each_frame(size.n_cols, [&](arma::uword frame) {
    for (arma::uword bin = 0; bin < size.n_rows; ++bin) {
      task(bin, frame);
    }
  });
}

/// The matrix whose entries are `entry(bin, frame)`.
template <typename Entry>
auto tabulate(const arma::SizeMat& size, const Entry& entry) {
  arma::Mat<std::invoke_result_t<Entry, arma::uword, arma::uword>> matrix;
  allocate(matrix, size.n_rows, size.n_cols);
  for_each_entry(
      size, [&](arma::uword bin, arma::uword frame) { matrix.at(bin, frame) = entry(bin, frame); });
  return matrix;
}

/// A spectrogram of one channel. Braces would copy the matrix.
inline Spectrogram as_spectrogram(arma::cx_mat&& channel) {
  Spectrogram spectrogram;
  spectrogram.push_back(std::move(channel));
  return spectrogram;
}

/// For each frame, the sum of `entry(bin, frame)` over the bins.
template <typename Entry>
arma::vec sum_over_bins(const arma::SizeMat& size, const Entry& entry) {
  arma::vec sums(size.n_cols, arma::fill::zeros);
  for_each_entry(size,
                 [&](arma::uword bin, arma::uword frame) { sums[frame] += entry(bin, frame); });
  return sums;
}

/// For each bin, the sum of `entry(bin, frame)` over the frames.
template <typename Entry>
auto sum_over_frames(const arma::SizeMat& size, const Entry& entry) {
  using Sum = std::invoke_result_t<Entry, arma::uword, arma::uword>;
  arma::Mat<Sum> sums(size.n_rows, size.n_cols / kFramesInARun + 1, arma::fill::zeros);
  for_each_entry(size, [&](arma::uword bin, arma::uword frame) {
    sums.at(bin, frame / kFramesInARun) += entry(bin, frame);
  });
  return arma::Col<Sum>(arma::sum(sums, 1));
}

/// The frames within half of `seconds` of one frame, cut at the ends of the signal.
inline arma::span frames_around(arma::uword frame, double seconds, double frame_seconds,
                                arma::uword frames) {
  const auto reach = static_cast<arma::uword>(std::round(seconds / 2 / frame_seconds));
  return arma::span(frame - std::min(frame, reach), std::min(frame + reach, frames - 1));
}

/// The number of bins whose centres lie below a frequency.
inline arma::uword bins_below(double hz, const Grid& grid, arma::uword bins) {
  return static_cast<arma::uword>(std::min(std::ceil(hz / grid.bin_hz), static_cast<double>(bins)));
}

/// |z|², without the slow guard against overflow that std::norm and std::abs have.
inline double power(std::complex<double> z) {
  return z.real() * z.real() + z.imag() * z.imag();
}

inline double modulus(std::complex<double> z) {
  return std::sqrt(power(z));
}

/// Σ|channel|² at one entry.
inline double joint_power(const Spectrogram& spectrogram, arma::uword bin, arma::uword frame) {
  double sum = 0;
  for (const arma::cx_mat& channel : spectrogram) {
    sum += power(channel.at(bin, frame));
  }
  return sum;
}

/// Re(a·conj b).
inline double inner(std::complex<double> a, std::complex<double> b) {
  return a.real() * b.real() + a.imag() * b.imag();
}

/// part / whole, and 0 for an empty whole.
template <typename Part>
Part share_of(Part part, double whole) {
  return whole > 0 ? part / whole : Part{};
}

/// The gain in [0, 1] that brings a mixture X nearest to a part V, given Re⟨V, X⟩ and |X|².
inline double nearest_mask(double product, double mixture_power) {
  return std::clamp(share_of(product, mixture_power), 0.0, 1.0);
}

}  // namespace qpcp::internal
