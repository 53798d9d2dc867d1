#include "qpcp/separation/song.hpp"

#include "qpcp/audio/resample.hpp"
#include "qpcp/separation/separator.hpp"

namespace qpcp {
namespace {

constexpr int kMaxAnalysisRate = 22050;

Framing song_framing(int rate, const SongOptions& options) {
  const double window = std::round(options.window_seconds * rate);
  return {static_cast<std::size_t>(window), window / 4, Edges::padded};
}

}  // namespace

SourcePair separate_song(const Signal& song, const SongOptions& options) {
  const Signal analysed = resample(song, std::min(song.rate, kMaxAnalysisRate));
  const std::size_t channels = song.channels.size();
  const std::size_t solves = channels > 2 && options.method != Field::quaternion ? channels : 1;

  Signal voice{analysed.rate, {}};
  for (std::size_t solve = 0; solve < solves; ++solve) {
    PcpOptions solver = profile_options(options.profile);
    solver.k = options.k;
    solver.order = UpdateOrder::low_rank_first;
    if (options.progress) {
      solver.callback = [&](const IterationSummary& round) {
        options.progress((static_cast<double>(solve) + solve_progress(round, solver)) /
                         static_cast<double>(solves));
        return Progress::proceed;
      };
    }
    const Separation separation(
        solves == 1 ? analysed : Signal{analysed.rate, {analysed.channels[solve]}}, options.method,
        song_framing(analysed.rate, options), solver);
    for (Samples& channel : separation.render(options.refinement).voice.channels) {
      voice.channels.push_back(std::move(channel));
    }
  }
  voice = with_channels(resample(std::move(voice), song.rate), channels);
  set_length(voice, song.frames());
  Signal accompaniment = mix(song, voice, -1);
  return {std::move(voice), std::move(accompaniment)};
}

double song_memory(int rate, std::size_t channels, std::size_t frames, const SongOptions& options) {
  constexpr double kSignalCopies = 4;
  const int analysis_rate = std::min(rate, kMaxAnalysisRate);
  const auto length = static_cast<std::size_t>(static_cast<double>(frames) * analysis_rate / rate);
  return kSignalCopies * sizeof(double) * static_cast<double>(channels * frames) +
         Separation::memory(length, options.method, song_framing(analysis_rate, options),
                            profile_options(options.profile));
}

}  // namespace qpcp
