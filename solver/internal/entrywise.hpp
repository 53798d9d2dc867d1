#pragma once

#include "qpcp/solver/internal/planar.hpp"
#include "qpcp/solver/options.hpp"

// The passes over single entries, fused so that a round reads the matrices twice.

namespace qpcp::internal {

struct EntryNorms {
  double frobenius = 0;
  double largest = 0;  ///< The largest modulus.
};

template <typename Real>
EntryNorms entry_norms(View<Real> z);

template <typename Real>
void shrink_entries_in_place(View<Real> z, double tau);

/// The four matrices of the loop. Recomputing E instead of storing it saves a fifth.
template <typename Real>
struct RoundState {
  View<Real> x;
  View<Real> dual;     ///< Y/μ.
  View<Real> carried;  ///< Before a round, the part that it updates second; afterwards, E.
  View<Real> work;     ///< Z between the two passes; then A.
};

struct RoundSettings {
  UpdateOrder order;
  double threshold;  ///< λ/μ.
  double rho;
};

/// Sums over all entries.
struct RoundSums {
  double residual_squared = 0;  ///< ‖X − A − E‖²_F
  double step_squared = 0;      ///< ‖Δ‖²_F of the part updated second
  double dual_squared = 0;      ///< ‖Y/μ‖²_F, with the new Y and this round's μ
  double sparse_norm = 0;       ///< ‖E‖₁
  double nonzeros = 0;          ///< of E
};

/// Sets `work` to Z = X − E + Y/μ, whose singular values are shrunk next.
template <typename Real>
void open_round(const RoundState<Real>& state, const RoundSettings& settings);

/// With the new A in `work`, stores E in `carried` and the next round's Y/μ in `dual`.
template <typename Real>
RoundSums close_round(const RoundState<Real>& state, const RoundSettings& settings);

}  // namespace qpcp::internal
