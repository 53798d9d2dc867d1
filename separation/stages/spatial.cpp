#include "separation/internal/stage.hpp"

namespace qpcp::internal {
namespace {

/// This much diffuse sound is added to each covariance of trace 1, so that no direction is ruled
/// out.
constexpr double kDiffuseShare = 0.01;

/// The Hermitian matrix [[left, cross], [conj cross, right]].
struct Covariance {
  double left;
  double right;
  std::complex<double> cross;
};

/// For each bin, the covariance of the mixture's two channels under a gain(bin, frame). The gain is
/// applied twice, so that entries which clearly belong to one source count most.
template <typename Gain>
std::vector<Covariance> spatial_covariances(const Spectrogram& mixture, const Gain& gain) {
  const auto sum_products = [&](const arma::cx_mat& a, const arma::cx_mat& b) {
    return sum_over_frames(arma::size(a), [&](arma::uword bin, arma::uword frame) {
      const double twice = gain(bin, frame) * gain(bin, frame);
      return twice * twice * a.at(bin, frame) * std::conj(b.at(bin, frame));
    });
  };
  const arma::vec left = arma::real(sum_products(mixture[0], mixture[0]));
  const arma::vec right = arma::real(sum_products(mixture[1], mixture[1]));
  const arma::cx_vec cross = sum_products(mixture[0], mixture[1]);
  std::vector<Covariance> covariances;
  for (arma::uword bin = 0; bin < cross.n_elem; ++bin) {
    const double trace = left[bin] + right[bin];
    covariances.push_back({share_of(left[bin], trace) + kDiffuseShare,
                           share_of(right[bin], trace) + kDiffuseShare,
                           share_of(cross[bin], trace)});
  }
  return covariances;
}

/// Improves a stereo voice by a multichannel Wiener filter. The voice's mask tells how each bin's
/// two channels covary when the voice is heard, and when the accompaniment is; the filter then
/// favours sound from the voice's direction, wherever that is.
void filter_spatially(Work& work) {
  const Spectrogram& mixture = work.mixture;
  Spectrogram& voice = work.voice;
  const arma::SizeMat size = arma::size(mixture[0]);
  const arma::mat mask = tabulate(size, [&](arma::uword bin, arma::uword frame) {
    return nearest_mask(inner(voice[0].at(bin, frame), mixture[0].at(bin, frame)) +
                            inner(voice[1].at(bin, frame), mixture[1].at(bin, frame)),
                        joint_power(mixture, bin, frame));
  });
  const std::vector<Covariance> of_voice = spatial_covariances(
      mixture, [&](arma::uword bin, arma::uword frame) { return mask.at(bin, frame); });
  const std::vector<Covariance> of_rest = spatial_covariances(
      mixture, [&](arma::uword bin, arma::uword frame) { return 1 - mask.at(bin, frame); });
  for_each_entry(size, [&](arma::uword bin, arma::uword frame) {
    // With C = m·V + (1 − m)·R, the filter m·V·C⁻¹ takes the place of the mask m.
    const double m = mask.at(bin, frame);
    const Covariance& v = of_voice[bin];
    const Covariance& r = of_rest[bin];
    const Covariance c{m * v.left + (1 - m) * r.left, m * v.right + (1 - m) * r.right,
                       m * v.cross + (1 - m) * r.cross};
    const std::complex<double> left = mixture[0].at(bin, frame);
    const std::complex<double> right = mixture[1].at(bin, frame);
    const double scale = 1 / (c.left * c.right - power(c.cross));
    const std::complex<double> solved_left = scale * (c.right * left - c.cross * right);
    const std::complex<double> solved_right = scale * (c.left * right - std::conj(c.cross) * left);
    voice[0].at(bin, frame) += m * (v.left * solved_left + v.cross * solved_right - left);
    voice[1].at(bin, frame) +=
        m * (std::conj(v.cross) * solved_left + v.right * solved_right - right);
  });
}

}  // namespace

std::vector<Stage> spatial_stages() {
  return {{.name = "spatial",
           .help = "In stereo, favours sound from the voice's direction.",
           .memory = [](const Sizes& s) { return StageMemory{.peak = s.plane}; },
           .steps = only({Point::stereo, 0.1, filter_spatially})}};
}

}  // namespace qpcp::internal
