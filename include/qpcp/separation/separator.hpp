#pragma once

#include <memory>

#include "qpcp/audio/framing.hpp"
#include "qpcp/audio/signal.hpp"
#include "qpcp/separation/refinement.hpp"
#include "qpcp/solver/limits.hpp"
#include "qpcp/solver/options.hpp"

namespace qpcp {

/// One mixture decomposed by PCP, from which any number of refinements can be rendered.
///
/// - real: the magnitude of the channel mean's spectrogram; the mixture's phase is put back. Mono.
/// - complex: the channel mean's spectrogram. Mono.
/// - quaternion: L + Rj from the two channels' spectrograms. Stereo.
class Separation {
 public:
  /// Solves. Throws std::invalid_argument for bad settings, and for the quaternion method unless
  /// the mixture has two channels.
  Separation(const Signal& mixture, Field method, const Framing& framing,
             const PcpOptions& options);
  ~Separation();

  [[nodiscard]] const PcpSummary& summary() const { return summary_; }

  /// The part of the construction that went to the STFT.
  [[nodiscard]] double analysis_seconds() const { return analysis_seconds_; }

  /// The refined sparse part as the voice, and the rest of the mixture as the accompaniment.
  /// The stage `reweight` solves again, in the same field and with the same options, but for their
  /// weights, mask, μ₀ and callback.
  [[nodiscard]] SourcePair render(const Refinement& refinement = {}) const;

  /// An overestimate of the peak bytes to solve a mixture of this length and render the
  /// refinement. Throws std::invalid_argument if its spectrogram is past the solver's limits.
  static double memory(std::size_t length, Field method, const Framing& framing,
                       const PcpOptions& options, const Refinement& refinement = {});

 private:
  struct Solved;
  std::unique_ptr<Solved> solved_;
  PcpSummary summary_;
  double analysis_seconds_ = 0;
};

enum class Oracle { binary, wiener };

/// Masks the mixture with knowledge of the true sources: a ceiling for any method that masks.
SourcePair separate_ideally(const Signal& mixture, const SourcePair& truth, Oracle oracle,
                            const Framing& framing);

}  // namespace qpcp
