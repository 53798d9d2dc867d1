#include <complex>

#include "qpcp/separation/separator.hpp"
#include "runner/methods/method.hpp"

namespace qpcp {
namespace {

Cost oracle_cost(const Setup& setup, const ClipShape& shape) {
  constexpr double kSpectrograms = 5;  // The mixture, both sources, the voice, and its synthesis.
  return {kSpectrograms * sizeof(std::complex<double>) *
          static_cast<double>(shape.source_channels * setup.framing.bins() *
                              setup.framing.frames(shape.frames))};
}

Method ideal_mask(std::string name, Oracle oracle, std::string description) {
  return {.name = std::move(name),
          .description = std::move(description),
          .role = Role::oracle,
          .cost = oracle_cost,
          .separate = [=](const Setup& setup, Job& job) {
            return finished(separate_ideally(job.recording.mixture, job.recording.sources, oracle,
                                             setup.framing));
          }};
}

}  // namespace

std::vector<Method> oracles_methods() {
  return {ideal_mask("ideal-binary", Oracle::binary,
                     "An oracle: each bin goes to the true source that is louder in it."),
          ideal_mask("ideal-wiener", Oracle::wiener,
                     "An oracle: each bin is shared by the true sources' powers.")};
}

}  // namespace qpcp
