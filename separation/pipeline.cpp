#include "qpcp/separation/pipeline.hpp"

#include <fmt/format.h>
#include <numeric>

#include "qpcp/audio/resample.hpp"
#include "qpcp/compute/stopwatch.hpp"
#include "separation/internal/frame_times.hpp"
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

}  // namespace

Route::Route(const PipelineSettings& settings, int input_rate, std::size_t channels)
    : parts_match_input(!settings.framing),
      keeps_solve(settings.framing.has_value()),
      rate(settings.framing ? input_rate : std::min(input_rate, kMaxSongRate)),
      framing(settings.framing ? *settings.framing : quick_framing(settings.window_seconds, rate)),
      // The voice can be put back in two channels, but not in more.
      passes(settings.per_channel || (parts_match_input && channels > 2) ? channels : 1) {}

/// One mono or stereo signal on its way through.
class Pipeline::Pass {
 public:
  Pass(const Signal& input, const PipelineSettings& settings, const Route& route,
       const Recipe& recipe, const Labels& labels, Kept& kept, Listener listener)
      : input_(input),
        settings_(settings),
        route_(route),
        plan_(recipe),
        labels_(labels),
        kept_(kept),
        listener_(std::move(listener)),
        opposed_(route.parts_match_input && has_opposite_polarity(input)),
        lowered_(route.rate < input.rate ? resample_channels() : Signal{}),
        analysed_(lowered_.channels.empty() ? input : lowered_),
        stft_(route.framing, analysed_.rate, analysed_.frames()),
        solver_(settings.field, watched_options()) {}

  SourcePair run() {
    Spectrogram voice = plan_.computed.contains(Product::estimate) ? sparse_part() : Spectrogram{};
    Spectrogram mixture = analyse();
    voice = run_steps(plan_.steps, mixture, std::move(voice));
    if (cancelled_) {
      return {};
    }
    const internal::Treble treble(stft_, mixture, voice);
    if (route_.parts_match_input && voice.size() < analysed_.channels.size()) {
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
    report.pitch = internal::as_contour(pitch_hz_, stft_);
    report.opposite_polarity |= opposed_;
    report.analysis_seconds += analysis_seconds_;
    report.solve_seconds += earlier.solve_seconds + solver_.seconds;
    report.other_seconds += watch_.seconds() - analysis_seconds_ - solver_.seconds;
  }

 private:
  [[nodiscard]] Signal resample_channels() const {
    Signal lowered{route_.rate, std::vector<Samples>(input_.channels.size())};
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
              : stft_.analyse(opposed_ ? internal::side_of(analysed_) : to_mono(analysed_));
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
    if (route_.keeps_solve && !cancelled_) {
      kept_ = {sparse, {solver_.summaries, 0, solver_.seconds}};
    }
    return sparse;
  }

  Spectrogram run_steps(const std::vector<Step>& steps, const Spectrogram& mixture,
                        Spectrogram voice) {
    first_solve_ = false;
    Work work{mixture, stft_.grid(), &stft_, &solver_, std::move(voice)};
    work.labels = &labels_;
    work.pitch_hz = std::move(pitch_hz_);
    for (const Step& step : steps) {
      done_ += std::exchange(step_, work_of(step, settings_.field));
      if (report(0) == Progress::proceed) {
        step.run(work);
      }
    }
    pitch_hz_ = std::move(work.pitch_hz);
    return std::move(work.voice);
  }

  /// Synthesis is linear, so the rest needs no spectrogram of its own.
  SourcePair synthesise(Spectrogram mixture, Spectrogram voice,
                        const internal::Treble& treble) const {
    const Signal as_solved = route_.parts_match_input ? Signal{} : stft_.synthesise(mixture);
    const Signal& whole = route_.parts_match_input ? input_ : as_solved;
    mixture.clear();
    Signal part = stft_.synthesise(std::exchange(voice, {}));
    if (part.rate != input_.rate) {
      part = treble.extend(std::move(part), analysed_, input_);
    }
    Signal rest = silence(part.rate, part.channels.size(), part.frames());
    parallel_for(rest.channels.size(), [&](std::size_t i) {
      std::ranges::transform(whole.channels[i], part.channels[i], rest.channels[i].begin(),
                             std::minus{});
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
  const Route& route_;
  internal::Plan plan_;
  const Labels& labels_;
  Kept& kept_;
  Listener listener_;
  bool opposed_;
  Signal lowered_;
  const Signal& analysed_;
  Stft stft_;
  internal::SpectrogramSolver solver_;
  arma::vec pitch_hz_;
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
      route_(settings_, mixture.rate, mixture.channels.size()),
      kept_(route_.passes) {
  if (settings_.field == Field::quaternion && mixture.channels.size() != 2) {
    throw std::invalid_argument(
        fmt::format("the quaternion method needs two channels, but the mixture has {}",
                    mixture.channels.size()));
  }
}

SourcePair Pipeline::separate(const Recipe& recipe, const Listener& listener,
                              PipelineReport* report, const Labels& labels) {
  for (const Label label : recipe.sees()) {
    if (!labels.contains(label)) {
      throw std::invalid_argument(
          fmt::format("the recipe {} is an oracle, and needs {}", recipe.text(), describe(label)));
    }
  }
  SourcePair all{{mixture_.rate, {}}, {mixture_.rate, {}}};
  for (std::size_t index = 0; index < kept_.size(); ++index) {
    const Signal alone =
        kept_.size() > 1 ? Signal{mixture_.rate, {mixture_.channels[index]}} : Signal{};
    Pass pass(kept_.size() > 1 ? alone : mixture_, settings_, route_, recipe, labels, kept_[index],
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

PipelineCost Pipeline::cost(const PipelineSettings& settings, const Recipe& recipe, int rate,
                            std::size_t channels, std::size_t frames) {
  constexpr double kMargin = 1.1;  // For small arrays and workspaces.
  constexpr double kPitchCandidates = 220;
  const Field field = settings.field;
  const Route route(settings, rate, channels);
  const auto length = static_cast<std::size_t>(static_cast<double>(frames) * route.rate / rate);
  const Framing& framing = route.framing;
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

  const internal::Plan plan(recipe);
  const bool solves = plan.computed.contains(Product::estimate);
  const auto passes = static_cast<double>(route.passes);
  const double signals = static_cast<double>(channels) * sizes.signal;
  const double solving =
      solves ? solver(false) + (field == Field::real ? sizes.spectrogram : 0) : 0;
  const double stages = 2 * sizes.spectrogram + std::max(plan.memory(sizes), 2 * signals);
  double memory = 0;
  if (route.keeps_solve) {  // Each pass keeps its sparse part.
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
  return {kMargin * memory, samples * work_of(plan, field) + shared,
          route.keeps_solve ? shared : 0};
}

}  // namespace qpcp
