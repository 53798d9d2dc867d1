#include "solver/internal/householder.hpp"
#include "solver/internal/product.hpp"
#include "tests/fields.hpp"

// The products and the reduction, with the tiles of every vector width. A width runs on its own
// instructions where the processor has them, and on narrower ones elsewhere.

namespace qpcp::test {
namespace {

using internal::Multiplier;
using internal::Shape;
using internal::Update;
using internal::VectorWidth;

arma::cube lower_triangle(arma::cube x) {
  x.each_slice([](arma::mat& slice) { slice = arma::trimatl(slice); });
  return x;
}

class Kernels : public FieldTest {
 protected:
  /// Calls `check(zero, multiplier, tolerance)` for each width and precision; `zero` gives the
  /// type.
  template <typename Check>
  static void for_each_kernel(const Check& check) {
    for (const VectorWidth width :
         {VectorWidth::portable, VectorWidth::avx2, VectorWidth::avx512}) {
      SCOPED_TRACE(testing::Message() << "vectors of " << static_cast<int>(width) << " bytes");
      Multiplier multiplier(width);
      check(0.0F, multiplier, 3e-6);
      check(0.0, multiplier, 1e-14);
    }
  }
};

INSTANTIATE_TEST_SUITE_P(Fields, Kernels, kEveryField);

// The sizes cross panels, blocks, groups, strips and chunks, and leave odd ones over.
TEST_P(Kernels, MultiplyInEveryOrientation) {
  for (const auto& size : {std::array{1, 1, 1}, {7, 3, 5}, {48, 257, 13}, {67, 20, 53}}) {
    const arma::cube a = random(size[0], size[1]);
    const arma::cube b = random(size[1], size[2]);
    const arma::cube c = random(size[0], size[2]);
    const arma::cube ab = times(a, b);
    for_each_kernel([&]<typename Real>(Real, Multiplier& multiplier, double tolerance) {
      const auto product = [&](bool flip_a, bool flip_b, Update update) {
        const auto left = to_planar<Real>(flip_a ? conjugate_transpose(a) : a);
        const auto right = to_planar<double>(flip_b ? conjugate_transpose(b) : b);
        const auto out = to_planar<double>(c);
        multiplier.multiply<Real, double>({left.view(), flip_a}, {right.view(), flip_b}, out.view(),
                                          update);
        return to_cube(out.view());
      };
      EXPECT_LT(relative_error(product(false, false, Update::assign), ab), tolerance);
      EXPECT_LT(relative_error(product(true, false, Update::add) - c, ab), tolerance);
      EXPECT_LT(relative_error(c - product(false, true, Update::subtract), ab), tolerance);
      EXPECT_LT(relative_error(product(true, true, Update::assign), ab), tolerance);
    });
  }
}

TEST_P(Kernels, MultiplyInPlaceOfEitherOperand) {
  const arma::cube a = random(70, 70);
  const arma::cube b = random(70, 70);
  const arma::cube ab = times(a, b);
  for_each_kernel([&]<typename Real>(Real, Multiplier& multiplier, double tolerance) {
    for (const int target : {0, 1}) {
      const std::array operands{to_planar<Real>(a), to_planar<Real>(b)};
      multiplier.multiply(plain(operands[0].view()), plain(operands[1].view()),
                          operands[target].view());
      EXPECT_LT(relative_error(to_cube(operands[target].view()), ab), tolerance);
    }
  });
}

TEST_P(Kernels, GramMatrixTouchesOnlyTheLowerTriangle) {
  for (const auto& [rows, cols] : {std::pair{5, 530}, {101, 9}, {7, 8200}}) {
    const arma::cube z = random(rows, cols);
    const arma::cube before = random(rows, rows);
    const arma::cube after = before + lower_triangle(times(z, conjugate_transpose(z)));
    for_each_kernel([&]<typename Real>(Real, Multiplier& multiplier, double tolerance) {
      const auto g = to_planar<Real>(before);
      multiplier.add_gram(to_planar<double>(z).view(), g.view());
      EXPECT_LT(relative_error(to_cube(g.view()), after), tolerance);
    });
  }
}

TEST_P(Kernels, FusedProductsEqualTwoPlainOnes) {
  const arma::cube z = random(21, 900);
  const arma::cube u = random(21, 7);
  const arma::cube v = random(21, 7);
  const arma::cube projected = times(u, times(conjugate_transpose(v), z));
  const arma::cube image = times(z, times(conjugate_transpose(z), u));
  for_each_kernel([&]<typename Real>(Real, Multiplier& multiplier, double tolerance) {
    const auto matrix = to_planar<double>(z);
    const auto left = to_planar<Real>(u);
    const auto out = to_planar<Real>(v);
    multiplier.gram_times(matrix.view(), left.view(), out.view());
    EXPECT_LT(relative_error(to_cube(out.view()), image), tolerance);
    multiplier.project(left.view(), to_planar<Real>(v).view(), matrix.view(), Update::assign);
    EXPECT_LT(relative_error(to_cube(matrix.view()), projected), tolerance);
  });
}

// Carrying the identity back gives Q itself, which must be unitary with GQ = QT.
TEST_P(Kernels, HouseholderReductionIsAUnitarySimilarity) {
  for (const arma::uword size : {1, 2, 17, 33, 70}) {
    arma::cube z = random(size, size + 3);
    z.row(size / 2) *= size > 2 ? 0 : 1;  // A column with nothing to reflect.
    const arma::cube g = times(z, conjugate_transpose(z));
    arma::cube identity = 0 * g;
    identity.slice(0).eye();
    for_each_kernel([&]<typename Real>(Real, Multiplier& multiplier, double tolerance) {
      internal::HouseholderReduction<Real> reduction;
      copy_into(reduction.start(size, g.n_slices), lower_triangle(g));
      const internal::Tridiagonal& tridiagonal = reduction.reduce(multiplier);
      arma::cube t = 0 * g;
      for (arma::uword i = 0; i < size; ++i) {
        const arma::uword next = std::min(i + 1, size - 1);
        t(next, i, 0) = t(i, next, 0) = tridiagonal.below[i];
        t(i, i, 0) = tridiagonal.diagonal[i];
      }
      const auto carried = to_planar<Real>(g);
      reduction.carry_back(to_planar<double>(identity.slices(0, 0)).view(), carried.view(),
                           multiplier);
      const arma::cube q = to_cube(carried.view());
      EXPECT_LT(relative_error(times(conjugate_transpose(q), q), identity), tolerance) << size;
      EXPECT_LT(relative_error(times(q, t), times(g, q)), tolerance) << size;
    });
  }
}

}  // namespace
}  // namespace qpcp::test
