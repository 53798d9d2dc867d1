#include "qpcp/separation/internal/solve.hpp"

#include <fmt/core.h>
#include <stdexcept>

#include "qpcp/separation/internal/frames.hpp"
#include "qpcp/separation/masks.hpp"
#include "qpcp/solver/pcp.hpp"

namespace qpcp::internal {
namespace {

/// An entry's weight is this where the mask is 1, and greater by 1 where it is 0.
constexpr double kWeightUnderVoice = 0.07;

/// Parts that were asked to be the optimum are of no use if they are not shown to be.
template <typename Matrix>
PcpResult<Matrix> checked_pcp(Matrix x, const PcpOptions& options) {
  PcpResult<Matrix> result = pcp(std::move(x), options);
  if (options.gap && result.summary.termination == Termination::iteration_limit) {
    throw std::runtime_error(fmt::format(
        "the solver did not converge to a duality gap of {:g} within {} rounds; it proved {:.2g}",
        *options.gap, options.max_iterations, result.summary.duality_gap));
  }
  return result;
}

SparsePart solve_magnitudes(const Spectrogram& mixture, const PcpOptions& options) {
  PcpResult<arma::mat> result = checked_pcp(joint_modulus(mixture), options);
  result.low_rank.reset();
  return {as_spectrogram(tabulate(arma::size(result.sparse),
                                  [&](arma::uword bin, arma::uword frame) {
                                    const std::complex<double> x = mixture[0].at(bin, frame);
                                    const double sparse = result.sparse.at(bin, frame);
                                    return modulus(x) > 0 ? x * (sparse / modulus(x))
                                                          : std::complex(sparse);
                                  })),
          std::move(result.summary)};
}

/// Takes one channel as a complex matrix, and two as a quaternion one.
PcpResult<Spectrogram> solve_with_phase(Spectrogram mixture, const PcpOptions& options) {
  PcpResult<Spectrogram> parts{Spectrogram(mixture.size()), Spectrogram(mixture.size()), {}};
  if (mixture.size() == 1) {
    PcpResult<arma::cx_mat> result = checked_pcp(std::move(mixture[0]), options);
    parts.low_rank[0] = std::move(result.low_rank);
    parts.sparse[0] = std::move(result.sparse);
    parts.summary = std::move(result.summary);
  } else {
    PcpResult<QuaternionMatrix> result =
        checked_pcp(QuaternionMatrix{std::move(mixture[0]), std::move(mixture[1])}, options);
    parts.low_rank[0] = std::move(result.low_rank.p);
    parts.low_rank[1] = std::move(result.low_rank.q);
    parts.sparse[0] = std::move(result.sparse.p);
    parts.sparse[1] = std::move(result.sparse.q);
    parts.summary = std::move(result.summary);
  }
  return parts;
}

/// The modulus, up to its sign, of the low-rank part of X / √|X|.
arma::mat compressed_low_rank(const Spectrogram& mixture, Field method, const PcpOptions& options) {
  const auto root = [&](arma::uword bin, arma::uword frame) {
    return std::sqrt(std::sqrt(joint_power(mixture, bin, frame)));
  };
  if (method == Field::real) {
    return checked_pcp(tabulate(arma::size(mixture[0]), root), options).low_rank;
  }
  Spectrogram compressed;
  for (const arma::cx_mat& channel : mixture) {
    compressed.push_back(tabulate(arma::size(channel), [&](arma::uword bin, arma::uword frame) {
      return share_of(channel.at(bin, frame), root(bin, frame));
    }));
  }
  const Spectrogram low_rank = solve_with_phase(std::move(compressed), options).low_rank;
  return joint_modulus(low_rank);
}

}  // namespace

void check_channels(Field method, std::size_t channels) {
  if (method == Field::quaternion && channels != 2) {
    throw std::invalid_argument(
        fmt::format("the quaternion method needs two channels, but the mixture has {}", channels));
  }
}

SparsePart sparse_part(const Spectrogram& mixture, Field method, const PcpOptions& options) {
  return method == Field::real ? solve_magnitudes(mixture, options)
                               : sparse_part_with_phase(mixture, options);
}

SparsePart sparse_part_with_phase(Spectrogram mixture, const PcpOptions& options) {
  PcpResult<Spectrogram> result = solve_with_phase(std::move(mixture), options);
  return {std::move(result.sparse), std::move(result.summary)};
}

arma::mat accompaniment_share(const Spectrogram& mixture, const arma::mat& mask, Field method,
                              PcpOptions options) {
  options.weights = tabulate(arma::size(mask), [&](arma::uword bin, arma::uword frame) {
    return kWeightUnderVoice + 1 - mask.at(bin, frame);
  });
  arma::mat share = compressed_low_rank(mixture, method, options);
  for_each_entry(arma::size(share), [&](arma::uword bin, arma::uword frame) {
    double& entry = share.at(bin, frame);
    entry = share_of(entry * entry, std::sqrt(joint_power(mixture, bin, frame)));
  });
  return share;
}

}  // namespace qpcp::internal
