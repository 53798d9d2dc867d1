#include "solver/internal/partial_eigensolver.hpp"

#include <cmath>

#include "solver/internal/entrywise.hpp"
#include "solver/internal/matrix_vector.hpp"
#include "solver/internal/shrinkage.hpp"

namespace qpcp::internal {
namespace {

constexpr Index kLeastGuards = 3;
/// Basis vectors that are kept beyond the pairs' own, since they speed up convergence.
constexpr Index kSpareVectors = 24;

/// Returns the norm that the vector had.
template <typename Real>
double normalise(View<Real> vector) {
  const double norm = std::sqrt(column_dot(vector, vector, 0));
  set_sum(vector, norm > 0 ? 1 / norm : 0, vector, 0, vector);
  return norm;
}

}  // namespace

double pass_cost(Index rows, Index cols, Index block, Index basis) {
  constexpr double kReadingCost = 8;  // Reading Z takes as long as this many more vectors.
  const auto m = static_cast<double>(rows);
  const auto k = static_cast<double>(basis);
  return 4 * m * static_cast<double>(cols) * (static_cast<double>(block) + kReadingCost) +
         12 * k * k * (m + k);
}

template <typename Work>
void PartialEigensolver<Work>::make_room(Index count) {
  const View<Work> old = basis_.view();
  const Index padded = round_up(rows_, kPadding);
  if (size_ + count <= old.cols && old.rows == padded && old.parts == parts_) {
    return;
  }
  for (Planar<Work>* matrix : {&basis_, &images_}) {
    Planar<Work> larger;
    copy(matrix->view().columns(0, size_), larger.zeros(padded, size_ + count + size_ / 4, parts_));
    *matrix = std::move(larger);
  }
}

/// Adds a random vector of about unit length.
template <typename Work>
void PartialEigensolver<Work>::add_noise(View<Work> vector) {
  const double scale = std::sqrt(12.0 / static_cast<double>(rows_ * parts_));
  for (Index part = 0; part < parts_; ++part) {
    for (Index row = 0; row < rows_; ++row) {
      const double uniform = static_cast<double>(engine_()) / std::minstd_rand::modulus;
      vector(row, 0, part) += static_cast<Work>(scale * (uniform - 0.5));
    }
  }
}

/// Gram–Schmidt, repeated while it cancels much.
template <typename Work>
bool orthonormalise_last(View<Work> basis) {
  const View<Work> others = basis.columns(0, basis.cols - 1);
  const View<Work> vector = basis.columns(basis.cols - 1, 1);
  std::vector<Number<Work>> overlaps(others.cols);
  for (int attempt = 0; attempt < 3; ++attempt) {
    adjoint_product<Work>(others, vector, overlaps);
    subtract_product<Work>(others, overlaps, vector);
    if (normalise(vector) > 0.5) {
      return true;
    }
  }
  return false;
}

/// Appends `vector` less its part in the basis's span, or a random vector if nothing is left.
template <typename Work>
template <typename Real>
void PartialEigensolver<Work>::append(View<Real> vector, bool with_noise) {
  const View<Work> last = basis_.view().columns(size_++, 1);
  copy(vector, last);
  normalise(last);
  if (with_noise) {
    add_noise(last);
  }
  while (!orthonormalise_last(basis_.view().columns(0, size_))) {
    add_noise(last);
  }
}

template <typename Work>
void PartialEigensolver<Work>::start_from(View<double> vectors) {
  size_ = multiplied_ = 0;
  seeds_ = vectors.cols;
  cost_ = 0;
  make_room(vectors.cols);
  for (Index col = 0; col < vectors.cols; ++col) {
    // Noise in the last one keeps every direction within reach.
    append(vectors.columns(col, 1), col + 1 == vectors.cols);
  }
}

/// The new seeds come last.
template <typename Work>
void PartialEigensolver<Work>::extend(const Extension& extension) {
  make_room(extension.size());
  for (Index col = 0; col < extension.seed_images.cols; ++col) {
    append(extension.seed_images.columns(col, 1), false);
  }
  // The images of all the seeds would already span the residuals.
  if (extension.seed_images.cols < seeds_) {
    for (const Index index : extension.inaccurate) {
      append(residuals().columns(index, 1), false);
    }
  }
  for (Index seed = 0; seed < extension.seeds; ++seed) {
    append(zero_.zeros(rows_, 1, parts_), true);
  }
  seeds_ += extension.seeds;
}

/// The one pass over Z in each step.
template <typename Work>
template <typename Real>
void PartialEigensolver<Work>::multiply_new_vectors(View<Real> z) {
  const Index count = size_ - multiplied_;
  multiplier_.gram_times(z, basis_.view().block(0, multiplied_, rows_, count),
                         images_.view().block(0, multiplied_, rows_, count));
  cost_ += pass_cost(z.rows, z.cols, count, size_);
  multiplied_ = size_;
}

/// A copy of the last `count` images, which the Rayleigh–Ritz step would mix with the others.
template <typename Work>
View<Work> PartialEigensolver<Work>::keep_seed_images(Index count) {
  copy(images_.view().block(0, size_ - count, rows_, count),
       seed_images_.resize(rows_, count, parts_));
  return seed_images_.view();
}

/// The Rayleigh–Ritz step: turns the basis vectors from `first` on into the best estimates of
/// eigenvectors within their span, largest first.
template <typename Work>
void PartialEigensolver<Work>::rotate_from(Index first) {
  const Index count = size_ - first;
  const View<Work> basis = basis_.view().block(0, first, rows_, count);
  const View<Work> images = images_.view().block(0, first, rows_, count);
  multiplier_.multiply(adjoint(basis), plain(images), reduction_.start(count, parts_),
                       Update::assign, Shape::lower);
  const auto [values, vectors] =
      tridiagonal_solver_.largest(reduction_.reduce(multiplier_), count, false);
  values_.resize(size_);
  for (Index col = 0; col < count; ++col) {
    values_[first + col] = std::max(values[count - 1 - col], 0.0);
    if (2 * col + 1 < count) {
      std::swap_ranges(vectors.column(col), vectors.column(col) + count,
                       vectors.column(count - 1 - col));
    }
  }
  const View<Work> rotation = rotation_.resize(count, count, parts_);
  reduction_.carry_back(vectors, rotation, multiplier_);
  for (const View<Work> matrix : {basis, images}) {
    multiplier_.multiply(plain(matrix), plain(rotation), matrix);
  }
}

template <typename Work>
void PartialEigensolver<Work>::find_pairs(const EigenGoal& goal) {
  // Values are off by ε times the largest. While that blurs the bound, solve for the small ones
  // again by themselves.
  for (Index first = 0; first < size_;) {
    rotate_from(first);
    const double largest = values_[first];
    if (10 * kEpsilon<Work> * largest <= goal.error * goal.bound) {
      break;
    }
    while (first < size_ && values_[first] >= std::sqrt(kEpsilon<Work>) * largest) {
      ++first;
    }
  }
  wanted_ = std::ranges::count_if(values_, [&](double value) { return value > goal.bound; });

  pairs_.resize(std::min(size_, with_guards(wanted_)));
  const View<Work> residuals = residuals_.resize(rows_, pairs_.size(), parts_);
  const View<Work> basis = first_columns(basis_, size_);

  copy(first_columns(images_, pairs_.size()), residuals);
  for (Index col = 0; col < pairs_.size(); ++col) {
    const View<Work> residual = residuals.columns(col, 1);
    set_sum(residual, 1, residual, -values_[col], basis.columns(col, 1));
  }
  // Within the span they hold only rounding errors, which would swamp the small ones.
  multiplier_.project(basis, basis, residuals, Update::subtract);
  for (Index col = 0; col < pairs_.size(); ++col) {
    pairs_[col] = {values_[col], std::sqrt(column_dot(residuals, residuals, col))};
  }
}

/// A guard need not be accurate, only well below the bound for its residual.
template <typename Work>
std::vector<Index> PartialEigensolver<Work>::inaccurate_pairs(const EigenGoal& goal) const {
  constexpr double kMargin = 3;
  const bool largest_alone = std::isinf(goal.bound);
  std::vector<Index> inaccurate;
  for (Index index = 0; index < pairs_.size(); ++index) {
    const auto [value, residual] = pairs_[largest_alone ? 0 : index];
    if (residual > goal.error * value &&
        (largest_alone || value + kMargin * residual > goal.bound)) {
      inaccurate.push_back(index);
    }
  }
  return inaccurate;
}

/// A repeated eigenvalue shows only as often as there were independent starting vectors.
template <typename Work>
Index PartialEigensolver<Work>::missing_seeds() const {
  return seeds_ < wanted_ + kLeastGuards ? with_guards(wanted_) - seeds_ : 0;
}

template <typename Work>
void PartialEigensolver<Work>::drop_worst_vectors() {
  multiplied_ = size_ = std::min(size_, 2 * with_guards(wanted_) + kSpareVectors);
}

template <typename Work>
bool PartialEigensolver<Work>::can_afford(Index count, Index cols, double budget) const {
  return with_guards(wanted_) <= kMaxPartialPairs && 3 * (size_ + count) <= 2 * rows_ &&
         cost_ + pass_cost(rows_, cols, count, size_ + count) <= budget;
}

template <typename Work>
template <typename Real>
bool PartialEigensolver<Work>::solve(View<Real> z, View<double> start, const EigenGoal& goal) {
  rows_ = z.rows;
  parts_ = z.parts;
  start_from(start);
  Extension next{.seeds = std::max(seeds_, with_guards(2)) - seeds_};
  do {
    extend(next);
    multiply_new_vectors(z);
    const View<Work> seed_images = keep_seed_images(next.seeds);
    find_pairs(goal);
    next = {seed_images, inaccurate_pairs(goal), missing_seeds()};
    drop_worst_vectors();
  } while (next.size() > 0 && can_afford(next.size(), z.cols, goal.budget));
  return next.size() == 0;
}

template bool orthonormalise_last(View<double>);
template class PartialEigensolver<float>;
template class PartialEigensolver<double>;
template bool PartialEigensolver<float>::solve(View<float>, View<double>, const EigenGoal&);
template bool PartialEigensolver<float>::solve(View<double>, View<double>, const EigenGoal&);
template bool PartialEigensolver<double>::solve(View<double>, View<double>, const EigenGoal&);

}  // namespace qpcp::internal
