#include "separation/internal/stage.hpp"

namespace qpcp::internal {
namespace {

/// Under the real method, an entry that opposes the mixture is a negative magnitude.
void drop_opposed_entries(Work& work) {
  for_each_entry(work.size(), [&](arma::uword bin, arma::uword frame) {
    double along = 0;
    for (std::size_t channel = 0; channel < work.voice.size(); ++channel) {
      along += inner(work.voice[channel].at(bin, frame), work.mixture[channel].at(bin, frame));
    }
    for (arma::cx_mat& channel : work.voice) {
      channel.at(bin, frame) *= along < 0 ? 0 : 1;
    }
  });
}

}  // namespace

std::vector<Stage> non_negative_stages() {
  return {{.name = "non-negative",
           .help = "Drops the entries of E that oppose the mixture: negative magnitudes.",
           .needs = {Product::sparse_part},
           .steps = only({Point::start, 0.01, drop_opposed_entries})}};
}

}  // namespace qpcp::internal
