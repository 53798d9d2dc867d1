#pragma once

#include <cstddef>
#include <vector>

#include "qpcp/audio/signal.hpp"
#include "qpcp/compute/buffer.hpp"

namespace qpcp {

/// The span of some of a Correlator's bases and their delays, held as the Cholesky factor L of its
/// Gram matrix. A signal whose correlations with the span are d projects with energy ‖L⁻¹d‖², so
/// no filtered signal is ever formed.
class Subspace {
 public:
  Subspace() = default;

  /// `correlations[b]` is the Correlator's result for its own base b. No base may be silent.
  Subspace(std::vector<std::size_t> bases, const std::vector<std::vector<double>>& correlations);

  [[nodiscard]] const std::vector<std::size_t>& bases() const { return bases_; }

  /// The energy of the projection of the signal that has these correlations with all the bases.
  [[nodiscard]] double projected_energy(const std::vector<double>& correlations) const;

  /// The filters, one for each of `bases()`, that give that projection.
  [[nodiscard]] std::vector<Samples> filters(const std::vector<double>& correlations) const;

 private:
  [[nodiscard]] std::vector<double> by_delay(const std::vector<double>& correlations) const;
  [[nodiscard]] std::vector<double> solve(std::vector<double> vector, bool transposed) const;

  std::vector<std::size_t> bases_;
  std::size_t size_ = 0;
  Buffer memory_;
  double* factor_ = nullptr;
};

}  // namespace qpcp
