#include "qpcp/solver/proximal.hpp"

#include "tests/fields.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

arma::cube shrink_spectrum_of(const arma::cube& z, double tau,
                              Decomposition decomposition = Decomposition::automatic) {
  return in_own_type(
      z, [&](const auto& x) { return to_cube(shrink_singular_values(x, tau, decomposition)); });
}

class Proximal : public FieldTest {};

INSTANTIATE_TEST_SUITE_P(Fields, Proximal, kEveryField);

// (Z − E)/τ must be a subgradient of ‖E‖₁: e/|e| where e ≠ 0, and of modulus at most 1 elsewhere.
TEST_P(Proximal, EntryShrinkageIsOptimal) {
  const double tau = std::sqrt(dimension(GetParam()));
  const arma::cube z = random(23, 17);
  const arma::cube e =
      in_own_type(z, [&](const auto& x) { return to_cube(shrink_entries(x, tau)); });
  const arma::cube subgradient = (z - e) / tau;

  EXPECT_LE(moduli(subgradient).max(), 1 + 1e-14);
  EXPECT_NEAR(arma::accu(subgradient % e), arma::accu(moduli(e)), 1e-11);
  EXPECT_TRUE(arma::all(arma::vectorise((moduli(e) == 0) == (moduli(z) <= tau))));
}

// (Z − A)/τ must be a subgradient of ‖A‖_*: of spectral norm at most 1, with ⟨·, A⟩ = ‖A‖_*.
TEST_P(Proximal, SingularValueShrinkageIsOptimal) {
  for (const auto& [rows, cols] : {std::pair{1, 9}, {9, 1}, {2, 2}, {17, 40}, {45, 33}}) {
    const arma::cube z = random(rows, cols);
    const double norm = arma::norm(real_embedding(z));
    for (const Decomposition path : {Decomposition::gram, Decomposition::svd}) {
      for (const double share : {0.01, 0.4, 0.95}) {
        const arma::cube a = shrink_spectrum_of(z, share * norm, path);
        const arma::cube subgradient = (z - a) / (share * norm);
        EXPECT_LE(arma::norm(real_embedding(subgradient)), 1 + 1e-10) << rows << "×" << cols;
        EXPECT_NEAR(arma::accu(subgradient % a), nuclear_norm(a), 1e-8) << rows << "×" << cols;
      }
    }
  }
}

// These sizes cross the boundaries of panels, tiles and slabs.
TEST_P(Proximal, GramAgreesWithSvdOnBlockedSizes) {
  for (const auto& [rows, cols] : {std::pair{64, 65}, {130, 97}, {33, 1600}, {270, 280}}) {
    const arma::cube z = random(rows, cols);
    const double typical = frobenius(z) / std::sqrt(std::min(rows, cols));
    for (const double tau : {0.1 * typical, 1.1 * typical}) {
      EXPECT_LT(frobenius(shrink_spectrum_of(z, tau, Decomposition::gram) -
                          shrink_spectrum_of(z, tau, Decomposition::svd)),
                1e-13 * frobenius(z))
          << rows << "×" << cols;
    }
  }
}

TEST_P(Proximal, ZeroRowsAndRepeatedValuesAreHandled) {
  arma::cube z(40, 50, dimension(GetParam()));
  for (arma::uword i = 5; i < 30; ++i) {
    z(i, i, i % z.n_slices) = 4;
  }
  EXPECT_LT(frobenius(shrink_spectrum_of(z, 1, Decomposition::gram) - 0.75 * z), 1e-13);
  EXPECT_EQ(frobenius(shrink_spectrum_of(z, 4.5)), 0);
  EXPECT_EQ(frobenius(shrink_spectrum_of(0 * z, 1)), 0);
  EXPECT_LT(frobenius(shrink_spectrum_of(z, 0) - z), 1e-13);
}

TEST_P(Proximal, AutomaticKeepsSingularValuesThatGramWouldLose) {
  const arma::cube z = times(random(20, 2), random(2, 30)) + 1e-9 * random(20, 30);
  const arma::cube reference = shrink_spectrum_of(z, 5e-9, Decomposition::svd);
  EXPECT_LT(frobenius(shrink_spectrum_of(z, 5e-9) - reference), 1e-11 * frobenius(z));
}

TEST(ProximalArguments, AreChecked) {
  const arma::mat z(2, 2, arma::fill::ones);
  EXPECT_THAT(error_of([&] { shrink_entries(z, -1); }), HasSubstr("tau is -1"));
  EXPECT_THAT(error_of([&] { shrink_singular_values(z, NAN); }), HasSubstr("tau is nan"));
  EXPECT_THAT(error_of([] {
                shrink_entries(QuaternionMatrix{arma::cx_mat(2, 3), arma::cx_mat(3, 2)}, 1);
              }),
              HasSubstr("P is 2×3, but Q is 3×2"));
}

}  // namespace
}  // namespace qpcp::test
