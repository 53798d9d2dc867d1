#pragma once

#include <vector>

#include "qpcp/audio/signal.hpp"
#include "qpcp/eval/correlator.hpp"
#include "qpcp/eval/subspace.hpp"

namespace qpcp {

/// The Gram matrix has 512 rows for each channel of each source.
inline constexpr std::size_t kMaxReferenceChannels = 48;

/// The true sources of one recording, with everything that BSS Eval can compute before it sees an
/// estimate. Build it once and score any number of estimates, from any number of threads.
class ReferenceSet {
 public:
  /// Throws std::invalid_argument unless the sources share their length and channel count.
  explicit ReferenceSet(std::vector<Signal> sources);

  [[nodiscard]] std::size_t size() const { return sources_.size(); }
  [[nodiscard]] const Signal& source(std::size_t index) const { return sources_.at(index); }
  [[nodiscard]] bool silent(std::size_t index) const { return own_[index].bases().empty(); }

  /// The distinct channels that are not silent. Mono copied to two channels counts once.
  [[nodiscard]] const std::vector<const Samples*>& bases() const { return bases_; }

  /// The span of one source's channels, and of all of them.
  [[nodiscard]] const Subspace& own(std::size_t index) const { return own_[index]; }
  [[nodiscard]] const Subspace& all() const { return all_; }

  /// Whether the other sources add anything to this one's span. If not, its SIR is undefined.
  [[nodiscard]] bool has_interference(std::size_t index) const {
    return own_[index].bases() != all_.bases();
  }

  /// The correlations of each of an estimate's channels with the bases. Throws
  /// std::invalid_argument unless it has the sources' length and channel count.
  [[nodiscard]] std::vector<std::vector<double>> correlate(const Signal& estimate) const;

  /// A slight overestimate of the bytes held for this many channels in all, of this length.
  static double memory(std::size_t channels, std::size_t frames);

 private:
  std::vector<Signal> sources_;
  std::vector<const Samples*> bases_;
  Correlator correlator_;
  std::vector<Subspace> own_;
  Subspace all_;
};

}  // namespace qpcp
