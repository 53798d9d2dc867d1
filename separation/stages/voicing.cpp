#include "separation/internal/odds.hpp"
#include "separation/internal/stage.hpp"

namespace qpcp::internal {
namespace {

constexpr double kSyllableSeconds = 0.1;

/// Where a sung vowel has nearly all of its energy.
constexpr double kVowelLowHz = 125;
constexpr double kVowelHighHz = 4000;

/// The odds are even when, at the singing level, the voice explains this share of that band.
constexpr double kEvenVoicingShare = 0.25;
/// Added to the level and the share, so that voicing alone never silences a frame.
constexpr double kVoicingFloor = 0.025;

void favour_strong_phrases(Work& work) {
  const arma::uword low = bins_below(kVowelLowHz, work.grid, work.estimate.n_rows);
  const arma::uword high = bins_below(kVowelHighHz, work.grid, work.estimate.n_rows);
  const arma::vec shares =
      shares_of(summed_moduli(work.estimate, low, high), summed_moduli(work.x(), low, high));
  const arma::vec explained = moving_mean(arma::clamp(shares, 0, 1), kSyllableSeconds, work.grid);
  work.frame_odds %= (phrase_level(work.estimate, work.grid) + kVoicingFloor) %
                     arma::sqrt((explained + kVoicingFloor) / kEvenVoicingShare);
}

}  // namespace

std::vector<Stage> voicing_stages() {
  return {{.name = "voicing",
           .help = "Favours the phrases in which the voice is strong for this song.",
           .needs = {Product::mask},
           .steps = only({Point::odds, 0.03, favour_strong_phrases})}};
}

}  // namespace qpcp::internal
