#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "qpcp/audio/framing.hpp"
#include "qpcp/audio/spectrogram.hpp"
#include "qpcp/separation/song.hpp"

namespace qpcp {

struct PipelineSettings {
  Field field = Field::real;
  PcpOptions solver{};  ///< Its weights, mask, μ₀ and callback are for the plain solve alone.
  /// The STFT, as a protocol has it. With it the pipeline takes the route of a study, and without
  /// it that of a song; see `Route`.
  std::optional<Framing> framing{};
  double window_seconds = 0;  ///< For a song.
  bool per_channel = false;   ///< Each channel is separated on its own.
};

/// What the settings come to for one mixture. Both routes take the same path.
struct Route {
  /// The only place that tells a study from a song.
  Route(const PipelineSettings& settings, int input_rate, std::size_t channels);

  /// For a song: the parts have the mixture's channels and band, and sum to it. Otherwise they have
  /// the channels that are solved, which are one, or for quaternions two.
  bool parts_match_input;
  /// For a study: PCP's sparse part is kept, so that recipes share one solve.
  bool keeps_solve;
  int rate;  ///< Of the analysis.
  Framing framing;
  std::size_t passes;  ///< One for all channels, or one for each.
};

/// The settings of `separate_song`. Throws std::invalid_argument if they do not fit.
PipelineSettings song_settings(const SongOptions& options);

/// The solves that a separation rests on, and its time.
struct PipelineReport {
  std::vector<PcpSummary> solves;
  double analysis_seconds = 0;
  double solve_seconds = 0;
  double other_seconds = 0;
  bool opposite_polarity = false;  ///< The voice was sought in the difference of the channels.
  Contour pitch{};  ///< In Hz, if a stage went by one; of the last channel that was solved.
};

struct PipelineCost {
  double memory = 0;       ///< An overestimate of the peak bytes; for a song, with the song.
  double work = 0;         ///< Time, where real PCP takes 1 for each sample.
  double shared_work = 0;  ///< The part of that which later recipes need not repeat.
};

/// The one way from a mixture to its parts by PCP: analyse, estimate, the recipe's stages, stereo,
/// synthesise.
class Pipeline {
 public:
  /// Takes the share of the work that is done. After `cancel`, the parts are empty.
  using Listener = std::function<Progress(double)>;

  /// `mixture` must outlive it. Throws std::invalid_argument if quaternions lack two channels.
  Pipeline(const Signal& mixture, PipelineSettings settings);

  /// Once the sparse part is kept, this may be called from several threads at once. Throws
  /// std::invalid_argument if the recipe sees labels that are not given.
  SourcePair separate(const Recipe& recipe, const Listener& listener = {},
                      PipelineReport* report = nullptr, const Labels& labels = {});

  /// Throws std::invalid_argument if the spectrogram is past the solver's limits.
  static PipelineCost cost(const PipelineSettings& settings, const Recipe& recipe, int rate,
                           std::size_t channels, std::size_t frames);

  // These two stay only for released programs, which may write a Refinement in braces. As templates
  // they leave `{}` to the functions above.
  template <typename = void>
  SourcePair separate(const Refinement& refinement, const Listener& listener = {},
                      PipelineReport* report = nullptr) {
    return separate(Recipe(refinement), listener, report);
  }
  template <typename = void>
  static PipelineCost cost(const PipelineSettings& settings, const Refinement& refinement, int rate,
                           std::size_t channels, std::size_t frames) {
    return cost(settings, Recipe(refinement), rate, channels, frames);
  }

 private:
  class Pass;

  struct Kept {
    Spectrogram sparse;
    PipelineReport report;
  };

  const Signal& mixture_;
  PipelineSettings settings_;
  Route route_;
  std::vector<Kept> kept_;  ///< One for each pass.
};

}  // namespace qpcp
