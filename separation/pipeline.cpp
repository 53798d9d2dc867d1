#include "qpcp/separation/pipeline.hpp"

#include <fmt/format.h>
#include <numeric>

#include "qpcp/audio/resample.hpp"
#include "qpcp/compute/stopwatch.hpp"
#include "separation/internal/step_plan.hpp"
#include "separation/internal/stereo.hpp"
#include "separation/internal/treble.hpp"

namespace qpcp {
namespace {

using internal::Point;
using internal::Product;
using internal::Sizes;
using internal::Step;
using internal::Work;

constexpr int kMaxSongRate = 22050;
constexpr double kTransformWork = 0.15;  ///< Of analysis and synthesis.

/// A solve's time, as measured against that of real PCP.
double solve_work(Field field) {
  return field == Field::real ? 1 : (field == Field::complex ? 2.5 : 7);
}

double work_of(const Step& step, Field field) {
  return step.work * (step.point == Point::solve ? solve_work(field) : 1);
}

/// Without the plain solve.
double work_of(const internal::Plan& plan, Field field) {
  const auto add = [&](double sum, const Step& step) { return sum + work_of(step, field); };
  return std::accumulate(plan.steps.begin(), plan.steps.end(), kTransformWork, add);
}

int analysis_rate(const PipelineSettings& settings, int rate) {
  return settings.framing ? rate : std::min(rate, kMaxSongRate);
}

Framing framing_at(const PipelineSettings& settings, int rate) {
  return settings.framing ? *settings.framing : quick_framing(settings.window_seconds, rate);
}

/// A song's surround channels are separated one by one too.
std::size_t count_passes(const PipelineSettings& settings, std::size_t channels) {
  return settings.per_channel || (!settings.framing && channels > 2) ? channels : 1;
}

}  // namespace

/// One mono or stereo signal on its way through.
class Pipeline::Pass {
 public:
  Pass(const Signal& input, const PipelineSettings& settings, const Refinement& refinement,
       Kept& kept, Listener listener)
      : input_(input),
        settings_(settings),
        plan_(refinement),
        kept_(kept),
        listener_(std::move(listener)),
        song_(!settings.framing),
        lowered_(analysis_rate(settings, input.rate) < input.rate ? resample_channels() : Signal{}),
        analysed_(lowered_.channels.empty() ? input : lowered_),
        stft_(framing_at(settings, analysed_.rate), analysed_.rate, analysed_.frames()),
        solver_(settings.field, watched_options()) {}

  SourcePair run() {
    Spectrogram voice = plan_.computed.contains(Product::estimate) ? sparse_part() : Spectrogram{};
    Spectrogram mixture = analyse();
    voice = run_steps(plan_.steps, mixture, std::move(voice));
    if (cancelled_) {
      return {};
    }
    const internal::Treble treble(stft_, mixture, voice);
    if (song_ && voice.size() < analysed_.channels.size()) {
      voice = internal::upmix(voice[0], mixture[0], stft_.analyse(analysed_));
      mixture.clear();
      mixture = plan_.stereo_steps.empty() ? Spectrogram{} : stft_.analyse(analysed_);
    }
    if (voice.size() == 2) {
      voice = run_steps(plan_.stereo_steps, mixture, std::move(voice));
    }
    return synthesise(std::move(mixture), std::move(voice), treble);
  }

  void add_to(PipelineReport& report) const {
    const PipelineReport none;
    const PipelineReport& earlier = reused_ ? kept_.report : none;
    report.solves.insert(report.solves.end(), earlier.solves.begin(), earlier.solves.end());
    report.solves.insert(report.solves.end(), solver_.summaries.begin(), solver_.summaries.end());
    report.analysis_seconds += analysis_seconds_;
    report.solve_seconds += earlier.solve_seconds + solver_.seconds;
    report.other_seconds += watch_.seconds() - analysis_seconds_ - solver_.seconds;
  }

 private:
  [[nodiscard]] Signal resample_channels() const {
    Signal lowered{kMaxSongRate, std::vector<Samples>(input_.channels.size())};
    parallel_for(input_.channels.size(), [&](std::size_t channel) {
      lowered.channels[channel] = resample(input_.channels[channel], input_.rate, lowered.rate);
    });
    return lowered;
  }

  /// The spectrogram that PCP takes.
  Spectrogram analyse() {
    const Stopwatch watch;
    const bool whole = settings_.field == Field::quaternion || analysed_.channels.size() == 1;
    Spectrogram spectrogram =
        whole ? stft_.analyse(analysed_)
              : stft_.analyse(song_ && has_opposite_polarity(input_) ? internal::side_of(analysed_)
                                                                     : to_mono(analysed_));
    analysis_seconds_ += watch.seconds();
    return spectrogram;
  }

  /// The solver frees its argument, and a second analysis is cheap beside what that saves.
  Spectrogram sparse_part() {
    reused_ = !kept_.sparse.empty();
    if (reused_) {
      return kept_.sparse;
    }
    total_ += step_ = solve_work(settings_.field);
    Spectrogram sparse = solver_.sparse_part(analyse());
    if (!song_ && !cancelled_) {
      kept_ = {sparse, {solver_.summaries, 0, solver_.seconds}};
    }
    return sparse;
  }

  Spectrogram run_steps(const std::vector<Step>& steps, const Spectrogram& mixture,
                        Spectrogram voice) {
    first_solve_ = false;
    Work work{mixture, stft_.grid(), &stft_, &solver_, std::move(voice)};
    for (const Step& step : steps) {
      done_ += std::exchange(step_, work_of(step, settings_.field));
      if (report(0) == Progress::proceed) {
        step.run(work);
      }
    }
    return std::move(work.voice);
  }

  /// Synthesis is linear, so the rest needs no spectrogram of its own.
  SourcePair synthesise(Spectrogram mixture, Spectrogram voice,
                        const internal::Treble& treble) const {
    const Signal whole = song_ ? Signal{} : stft_.synthesise(mixture);
    mixture.clear();
    Signal part = stft_.synthesise(std::exchange(voice, {}));
    if (part.rate != input_.rate) {
      part = treble.extend(std::move(part), analysed_, input_);
    }
    Signal rest = silence(part.rate, part.channels.size(), part.frames());
    parallel_for(rest.channels.size(), [&](std::size_t i) {
      std::ranges::transform((song_ ? input_ : whole).channels[i], part.channels[i],
                             rest.channels[i].begin(), std::minus{});
    });
    return {std::move(part), std::move(rest)};
  }

  [[nodiscard]] PcpOptions watched_options() {
    PcpOptions options = settings_.solver;
    options.callback = [this](const IterationSummary& round) {
      const auto& own = settings_.solver.callback;
      const bool stop = first_solve_ && own && own(round) == Progress::cancel;
      return stop ? Progress::cancel : report(solve_progress(round, settings_.solver));
    };
    return options;
  }

  /// Tells the listener of a share of the current step.
  Progress report(double share) {
    cancelled_ |= listener_(std::min((done_ + share * step_) / total_, 1.0)) == Progress::cancel;
    return cancelled_ ? Progress::cancel : Progress::proceed;
  }

  const Stopwatch watch_;
  const Signal& input_;
  const PipelineSettings& settings_;
  internal::Plan plan_;
  Kept& kept_;
  Listener listener_;
  bool song_;
  Signal lowered_;
  const Signal& analysed_;
  Stft stft_;
  internal::SpectrogramSolver solver_;
  double total_ = work_of(plan_, settings_.field);
  double done_ = 0;
  double step_ = 0;
  double analysis_seconds_ = 0;
  bool first_solve_ = true;
  bool reused_ = false;
  bool cancelled_ = false;
};

PipelineSettings song_settings(const SongOptions& options) {
  PcpOptions solver = profile_options(options.profile);
  solver.k = options.k;
  solver.order = UpdateOrder::low_rank_first;
  validate(solver);
  return {options.method, solver, std::nullopt, options.window_seconds};
}

Pipeline::Pipeline(const Signal& mixture, PipelineSettings settings)
    : mixture_(mixture),
      settings_(std::move(settings)),
      kept_(count_passes(settings_, mixture.channels.size())) {
  if (settings_.field == Field::quaternion && mixture.channels.size() != 2) {
    throw std::invalid_argument(
        fmt::format("the quaternion method needs two channels, but the mixture has {}",
                    mixture.channels.size()));
  }
}

SourcePair Pipeline::separate(const Refinement& refinement, const Listener& listener,
                              PipelineReport* report) {
  SourcePair all{{mixture_.rate, {}}, {mixture_.rate, {}}};
  for (std::size_t index = 0; index < kept_.size(); ++index) {
    const Signal alone =
        kept_.size() > 1 ? Signal{mixture_.rate, {mixture_.channels[index]}} : Signal{};
    Pass pass(kept_.size() > 1 ? alone : mixture_, settings_, refinement, kept_[index],
              [&](double share) {
                return listener ? listener((static_cast<double>(index) + share) /
                                           static_cast<double>(kept_.size()))
                                : Progress::proceed;
              });
    auto [voice, rest] = pass.run();
    if (voice.channels.empty()) {
      return {};
    }
    std::ranges::move(voice.channels, std::back_inserter(all.voice.channels));
    std::ranges::move(rest.channels, std::back_inserter(all.accompaniment.channels));
    if (report != nullptr) {
      pass.add_to(*report);
    }
  }
  return listener && listener(1) == Progress::cancel ? SourcePair{} : std::move(all);
}

PipelineCost Pipeline::cost(const PipelineSettings& settings, const Refinement& refinement,
                            int rate, std::size_t channels, std::size_t frames) {
  constexpr double kMargin = 1.1;  // For small arrays and workspaces.
  constexpr double kPitchCandidates = 220;
  const Field field = settings.field;
  const int lowered = analysis_rate(settings, rate);
  const auto length = static_cast<std::size_t>(static_cast<double>(frames) * lowered / rate);
  const Framing framing = framing_at(settings, lowered);
  const std::size_t columns = framing.frames(length);
  validate_size(framing.bins(), columns);
  const double plane = sizeof(double) * static_cast<double>(framing.bins() * columns);
  const auto solver = [&](bool weighted) {  // It is handed its argument to free.
    return pcp_memory(framing.bins(), columns, field, settings.solver, weighted) -
           plane * static_cast<double>(dimension(field));
  };
  const Sizes sizes{plane, sizeof(double) * static_cast<double>(length),
                    (field == Field::quaternion ? 4 : 2) * plane,
                    sizeof(double) * kPitchCandidates * static_cast<double>(columns), solver(true)};

  const internal::Plan plan(refinement);
  const bool solves = plan.computed.contains(Product::estimate);
  const auto passes = static_cast<double>(count_passes(settings, channels));
  const double signals = static_cast<double>(channels) * sizes.signal;
  const double solving =
      solves ? solver(false) + (field == Field::real ? sizes.spectrogram : 0) : 0;
  const double stages = 2 * sizes.spectrogram + std::max(plan.memory(sizes), 2 * signals);
  double memory = 0;
  if (settings.framing) {  // Each pass keeps its sparse part.
    memory = std::max(solving, stages + sizes.spectrogram) +
             (passes - 1) * (sizes.spectrogram + 3 * sizes.signal);
  } else {  // In stereo the mixture, the voice and a mask have two channels; then come the parts.
    const double song = sizeof(double) * static_cast<double>(channels * frames);
    const double spectra = std::max({solving, stages, channels == 2 ? 9 * plane : 0});
    memory = song + signals / passes +
             std::max(spectra + (passes > 1 ? 2 * song : 0), 2 * song + 2 * signals / passes);
  }
  const double samples = passes * static_cast<double>(length);
  const double shared = solves ? samples * solve_work(field) : 0;
  return {kMargin * memory, samples * work_of(plan, field) + shared, settings.framing ? shared : 0};
}

}  // namespace qpcp
