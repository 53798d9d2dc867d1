#include "qpcp/eval/reference_set.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "eval/energies.hpp"
#include "qpcp/compute/parallel.hpp"

namespace qpcp {
namespace {

std::vector<const Samples*> distinct_channels(const std::vector<Signal>& sources) {
  if (sources.empty() || sources.size() * sources[0].channels.size() > kMaxReferenceChannels) {
    throw std::invalid_argument(fmt::format("the references must have from 1 to {} channels in all",
                                            kMaxReferenceChannels));
  }
  std::vector<const Samples*> bases;
  for (const Signal& source : sources) {
    require_same_shape(source, sources[0]);
    for (const Samples& channel : source.channels) {
      const auto same = [&](const Samples* base) { return *base == channel; };
      if (!is_silent(channel) && std::none_of(bases.begin(), bases.end(), same)) {
        bases.push_back(&channel);
      }
    }
  }
  return bases;
}

}  // namespace

ReferenceSet::ReferenceSet(std::vector<Signal> sources)
    : sources_(std::move(sources)),
      bases_(distinct_channels(sources_)),
      correlator_(bases_),
      own_(sources_.size()) {
  const std::vector<std::vector<double>> correlations = correlator_.correlate_each(bases_);
  parallel_for(size() + 1, [&](std::size_t task) {
    std::vector<std::size_t> members(bases_.size());
    std::iota(members.begin(), members.end(), 0);
    if (task == 0) {
      all_ = Subspace(members, correlations);
      return;
    }
    const std::vector<Samples>& channels = sources_[task - 1].channels;
    std::erase_if(members, [&](std::size_t base) {
      return std::find(channels.begin(), channels.end(), *bases_[base]) == channels.end();
    });
    own_[task - 1] = Subspace(members, correlations);
  });
}

std::vector<std::vector<double>> ReferenceSet::correlate(const Signal& estimate) const {
  require_same_shape(estimate, sources_[0]);
  const std::vector<Samples>& channels = estimate.channels;
  if (channels.size() == 2 && channels[0] == channels[1]) {
    return {2, correlator_.correlate(channels[0])};
  }
  std::vector<const Samples*> signals(channels.size());
  std::ranges::transform(channels, signals.begin(), [](const Samples& one) { return &one; });
  return correlator_.correlate_each(signals);
}

double ReferenceSet::memory(std::size_t channels, std::size_t frames) {
  const auto rows = static_cast<double>(channels * kFilterTaps);
  constexpr double kCopies = 2.2;  // The samples and their block spectra.
  return sizeof(double) * (rows * rows + kCopies * static_cast<double>(channels * frames));
}

}  // namespace qpcp
