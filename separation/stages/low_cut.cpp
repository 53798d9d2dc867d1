#include "separation/internal/stage.hpp"

namespace qpcp::internal {
namespace {

std::vector<Step> low_cut_steps(double hertz) {
  // Other stages leave these bins out of account too.
  const auto mark = [=](Work& work) {
    work.low_bins = bins_below(hertz, work.grid, work.size().n_rows);
  };
  const auto cut = [](Work& work) {
    for (arma::cx_mat& channel : work.voice) {
      channel.head_rows(work.low_bins).zeros();
    }
  };
  return {{Point::start, 0, mark}, {Point::gain, 0, cut}};
}

}  // namespace

std::vector<Stage> low_cut_stages() {
  return {{.name = "low-cut",
           .help = "Removes the bass and the kick drum, below this many Hz.",
           .steps = low_cut_steps,
           .usual = 100,
           .most = 1000,
           .unit = "Hz"}};
}

}  // namespace qpcp::internal
