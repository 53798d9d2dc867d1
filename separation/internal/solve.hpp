#pragma once

#include <vector>

#include "qpcp/audio/spectrogram.hpp"
#include "qpcp/solver/limits.hpp"
#include "qpcp/solver/pcp.hpp"

namespace qpcp::internal {

/// PCP on spectrograms: of two channels for quaternions, and otherwise of one.
class SpectrogramSolver {
 public:
  /// The options' weights, mask and μ₀ are for `sparse_part` alone.
  SpectrogramSolver(Field field, PcpOptions options)
      : field_(field), options_(std::move(options)) {}

  /// The real method solves on the magnitudes, and gives their sparse part the mixture's phase.
  /// Any `weights` replace the options'.
  Spectrogram sparse_part(Spectrogram mixture, arma::mat weights = {});

  /// Solves with a guess of the voice, a mask in [0, 1]. E is cheap where the mask is high, so A is
  /// fitted to the other entries and fills in the accompaniment under the voice. Returns |A| / |X|.
  ///
  /// The solve is on X / √|X|, so that the loudest partials do not decide A alone.
  arma::mat accompaniment_share(const Spectrogram& mixture, const arma::mat& mask);

  std::vector<PcpSummary> summaries;  ///< Of the solves so far.
  double seconds = 0;

 private:
  template <typename Matrix>
  PcpResult<Matrix> solve(Matrix x, const PcpOptions& options);
  /// One part, as `low_rank` says.
  Spectrogram solve_with_phase(Spectrogram mixture, const PcpOptions& options, bool low_rank);

  Field field_;
  PcpOptions options_;
};

}  // namespace qpcp::internal
