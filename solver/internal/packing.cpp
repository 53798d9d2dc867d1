#include "solver/internal/packing.hpp"

#include "solver/internal/entrywise.hpp"
#include "solver/internal/packed_problem.hpp"

namespace qpcp::internal {
namespace {

/// Folding is itself a conjugate transposition, which undoes that of a tall matrix.
template <typename Real, typename Visit>
void for_each_folded_value(View<Real> packed, Packing packing, const Visit& visit) {
  const Fold fold = packing.fold;
  for_each_column(packed.cols, [=](Index col) {
    const Index first = col / fold.side * kFoldRows;
    const Index line = col % fold.side;
    const Index entry = packing.transposed ? line * fold.length + first : first * fold.side + line;
    const Index step = packing.transposed ? 1 : fold.side;
    for (Index part = 0; part < packed.parts; ++part) {
      const double sign = packing.transposed ? 1 : conjugate_sign(part);
      for (Index row = 0; row < std::min(kFoldRows, fold.length - first); ++row) {
        visit(packed(row, col, part), entry + row * step, part, sign);
      }
    }
  });
}

/// Calls `visit(value, entry, part, sign)` for each real number of `packed`, with the entry and
/// the sign that it has in the caller's matrix. Strips of columns keep a transposition in cache.
template <typename Real, typename Visit>
void for_each_value(View<Real> packed, Packing packing, const Visit& visit) {
  if (packing.fold) {
    return for_each_folded_value(packed, packing, visit);
  }
  constexpr Index kStrip = 128;
  const bool transposed = packing.transposed;
  // Down a column of the caller's matrix, from `entry` and from the given place in `packed`.
  const auto run = [=](Index entry, Index count, Index row, Index col) {
    const Index step = transposed ? packed.parts * packed.stride : 1;
    for (Index part = 0; part < packed.parts; ++part) {
      Real* values = &packed(row, col, part);
      const double sign = transposed ? conjugate_sign(part) : 1;
      for (Index i = 0; i < count; ++i) {
        visit(values[i * step], entry + i, part, sign);
      }
    }
  };
  parallel_for(blocks_of(packed.cols, kStrip), [=](Index task) {
    const Index first = task * kStrip;
    const Index last = std::min(packed.cols, first + kStrip);
    for (Index row = 0; transposed && row < packed.rows; ++row) {
      run(row * packed.cols + first, last - first, row, first);
    }
    for (Index col = first; !transposed && col < last; ++col) {
      run(col * packed.rows, packed.rows, 0, col);
    }
  });
}

template <typename Real>
View<Real> resize_for(Planar<Real>& packed, Entries<const double> x, Index parts, Packing packing) {
  if (packing.fold) {
    return packed.zeros(kFoldRows, packing.fold.columns(), parts);
  }
  return packing.transposed ? packed.resize(x.cols, x.rows, parts)
                            : packed.resize(x.rows, x.cols, parts);
}

}  // namespace

template <typename Real>
void pack_into(View<Real> packed, Entries<const double> x, Packing packing) {
  const double scale = 1 / packing.unit;
  for_each_value(packed, packing, [=](Real& value, Index entry, Index part, double sign) {
    value = x.has(entry) ? static_cast<Real>(sign * scale * x(entry, part)) : 0;
  });
}

template <typename Real>
Planar<Real> pack(Entries<const double> x, Packing packing) {
  Planar<Real> packed;
  pack_into(resize_for(packed, x, x.parts, packing), x, packing);
  return packed;
}

template <typename Real>
Planar<Real> pack_weights(Entries<const double> x, const arma::mat& weights, Packing packing) {
  static constexpr double kHeaviest = 1e30;  // As good as infinite, and within single precision.
  Planar<Real> packed;
  if (x.observed != nullptr || !weights.is_empty()) {
    for_each_value(resize_for(packed, x, 1, packing), packing,
                   [&](Real& value, Index entry, Index /*part*/, double /*sign*/) {
                     const double weight =
                         weights.is_empty() ? 1 : std::min(weights[entry], kHeaviest);
                     value = static_cast<Real>(x.has(entry) ? weight : kMissing);
                   });
  } else {
    const Index rows = packing.fold ? kFoldRows : std::min(x.rows, x.cols);
    std::fill_n(packed.resize(rows, 1, 1).data, rows, Real{1});
  }
  return packed;
}

template <typename Real>
void unpack_into(Entries<double> x, View<Real> packed, Packing packing) {
  for_each_value(packed, packing, [=](Real value, Index entry, Index part, double sign) {
    x(entry, part) = sign * packing.unit * value;
  });
}

template void pack_into(View<float>, Entries<const double>, Packing);
template void pack_into(View<double>, Entries<const double>, Packing);
template Planar<float> pack(Entries<const double>, Packing);
template Planar<double> pack(Entries<const double>, Packing);
template Planar<float> pack_weights(Entries<const double>, const arma::mat&, Packing);
template Planar<double> pack_weights(Entries<const double>, const arma::mat&, Packing);
template void unpack_into(Entries<double>, View<float>, Packing);
template void unpack_into(Entries<double>, View<double>, Packing);

}  // namespace qpcp::internal
