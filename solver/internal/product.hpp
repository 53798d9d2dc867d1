#pragma once

#include <tuple>

#include "solver/internal/factors.hpp"

namespace qpcp::internal {

/// A task takes a strip of at most this many columns of the right operand and the result.
inline constexpr Index kStripColumns = 96;
/// A Gram matrix is summed over slabs of this many columns, which bounds the working memory.
inline constexpr Index kSlabColumns = 2 * kChunkDepth;

enum class Update { assign, add, subtract };

/// `lower` computes and touches only the lower triangle of the result.
enum class Shape { full, lower };

/// Matrix products from as few real ones as the field allows: 3 instead of 4 for complex matrices,
/// and 8 instead of 16 for quaternion ones (a complex adjoint would take 32).
///
/// The sums before and after the real products are made while the data are in cache. Around a BLAS
/// call they would be passes of their own, and take a quarter of the time.
class Multiplier {
 public:
  explicit Multiplier(VectorWidth width = native_width()) : width_(width) {}

  [[nodiscard]] VectorWidth width() const { return width_; }

  /// Updates C with AB, computed in A's precision. C may be the very matrix A or B, if that is
  /// plain.
  template <typename Real, typename RightReal, typename ResultReal>
  void multiply(Operand<Real> a, Operand<RightReal> b, View<ResultReal> c,
                Update update = Update::assign, Shape shape = Shape::full);

  /// Adds ZZ* to the lower triangle of G, or subtracts it, computed in G's precision.
  template <typename InputReal, typename Real>
  void add_gram(View<InputReal> z, View<Real> g, Update update = Update::add);

  /// Updates Z with UV*Z in one pass over it, computed in U's precision.
  template <typename Real, typename InputReal>
  void project(View<Real> u, View<Real> v, View<InputReal> z, Update update);

  /// Sets `out` to ZZ*U in one pass over Z, computed in U's precision.
  template <typename InputReal, typename Real>
  void gram_times(View<InputReal> z, View<Real> u, View<Real> out);

 private:
  template <typename Real>
  struct Workspace {
    LeftFactors<Real> left;
    LeftFactors<Real> second_left;
    Planar<Real> partial_sums;
  };

  template <typename Real>
  Workspace<Real>& workspace() {
    return std::get<Workspace<Real>>(workspaces_);
  }

  template <typename Real, typename RightReal, typename ResultReal>
  void multiply_strips(const LeftFactors<Real>& a, Operand<RightReal> b, View<ResultReal> c,
                       Update update, Shape shape) const;

  template <typename InputReal, typename Real>
  void add_gram_of_wide(View<InputReal> z, View<Real> g, Update update);

  VectorWidth width_;
  std::tuple<Workspace<float>, Workspace<double>> workspaces_;
};

}  // namespace qpcp::internal
