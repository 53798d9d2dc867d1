#include <fmt/core.h>
#include <algorithm>
#include <memory>

#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/methods/method.hpp"
#include "qpcp/separation/progress.hpp"
#include "qpcp/separation/separator.hpp"

namespace qpcp {
namespace {

using Solved = std::shared_ptr<const Separation>;

void add_to_trace(Trace& trace, const Separation& separation, double seconds) {
  const PcpSummary& summary = separation.summary();
  trace.seconds["stft"] += separation.analysis_seconds();
  trace.seconds["solve"] += seconds - separation.analysis_seconds();
  for (const auto& [name, member] : kSolverSteps) {
    trace.seconds[std::string(name)] += summary.timings.*member;
  }
  if (summary.termination == Termination::iteration_limit) {
    trace.warnings.push_back(fmt::format(
        "the solver stopped at its limit of {} rounds, with a residual of {:.2g} and a duality gap "
        "of {:.2g}",
        summary.iterations.size(), summary.iterations.back().primal_residual, summary.duality_gap));
  }
  // Of several solves, the longest is kept, with the largest gap.
  const double gap = std::max(summary.duality_gap, trace.solver ? trace.solver->duality_gap : 0);
  if (!trace.solver || summary.iterations.size() > trace.solver->iterations.size()) {
    trace.solver = summary;
  }
  trace.solver->duality_gap = gap;
}

/// The solve with this index, of `count` that share the job's progress.
Solved solve(const Signal& mixture, Field field, const Setup& setup, Job& job, double index = 0,
             double count = 1) {
  PcpOptions options = setup.solver;
  options.callback = [&job, index, count, limits = setup.solver](const IterationSummary& round) {
    return job.progress((index + solve_progress(round, limits)) / count);
  };
  release_free_memory();
  const Stopwatch watch;
  Solved solved = std::make_shared<Separation>(mixture, field, setup.framing, options);
  add_to_trace(job.trace, *solved, watch.seconds());
  return solved;
}

Cost solve_cost(Field field, const Setup& setup, const ClipShape& shape) {
  constexpr std::array kRelativeWork{1.0, 2.5, 7.0};  // Measured, by field.
  return {Separation::memory(shape.frames, field, setup.framing, setup.solver, setup.refinement),
          static_cast<double>(shape.frames) * kRelativeWork.at(static_cast<std::size_t>(field))};
}

SongRoutine whole_song(Field field) {
  return {[=](const Signal& song, SongOptions options, std::vector<std::string>& warnings) {
            options.method = field;
            if (has_opposite_polarity(song)) {
              warnings.emplace_back(
                  "the two channels have opposite polarity, so the voice was sought in their "
                  "difference");
            }
            return separate_song(song, options);
          },
          [=](int rate, std::size_t channels, std::size_t frames, SongOptions options) {
            options.method = field;
            return song_memory(rate, channels, frames, options);
          }};
}

Method one_solve(std::string name, Field field, std::string description) {
  return {.name = std::move(name),
          .description = std::move(description),
          .role = Role::pcp,
          .channels = field == Field::quaternion ? 2U : 1U,
          .uses = Uses::solver,
          .cost = std::bind_front(solve_cost, field),
          .separate = [=](const Setup& setup, Job& job) -> Renderer {
            return std::bind_front(&Separation::render,
                                   solve(job.recording.mixture, field, setup, job));
          },
          .song = whole_song(field)};
}

void append_channel(SourcePair& all, SourcePair one) {
  all.voice.channels.push_back(std::move(one.voice.channels[0]));
  all.accompaniment.channels.push_back(std::move(one.accompaniment.channels[0]));
}

SongRoutine song_by_channel(Field field) {
  const SongRoutine mono = whole_song(field);
  const auto separate = [=](const Signal& song, SongOptions options,
                            std::vector<std::string>& warnings) {
    SourcePair all{{song.rate, {}}, {song.rate, {}}};
    if (options.progress) {
      options.progress = [&, report = options.progress](double share) {
        report((static_cast<double>(all.voice.channels.size()) + share) /
               static_cast<double>(song.channels.size()));
      };
    }
    for (const Samples& channel : song.channels) {
      append_channel(all, mono.separate({song.rate, {channel}}, options, warnings));
    }
    return all;
  };
  const auto memory = [=](int rate, std::size_t channels, std::size_t frames, SongOptions options) {
    constexpr double kSignals = 3;  // The song and its two parts.
    return mono.memory(rate, 1, frames, std::move(options)) +
           kSignals * sizeof(double) * static_cast<double>(channels * frames);
  };
  return {separate, memory};
}

Renderer solve_each_channel(Field field, const Setup& setup, Job& job) {
  const auto& [rate, channels] = job.recording.mixture;
  std::vector<Solved> solves;
  solves.reserve(channels.size());
  for (const Samples& channel : channels) {
    solves.push_back(solve({rate, {channel}}, field, setup, job, static_cast<double>(solves.size()),
                           static_cast<double>(channels.size())));
  }
  return [solves, rate = rate](const Refinement& refinement) {
    SourcePair all{{rate, {}}, {rate, {}}};
    for (const Solved& solved : solves) {
      append_channel(all, solved->render(refinement));
    }
    return all;
  };
}

Method per_channel(const std::string& field_name, Field field) {
  const auto cost = [=](const Setup& setup, const ClipShape& shape) {
    const auto [memory, work] = solve_cost(field, setup, shape);
    // The first channel keeps its mixture, its sparse part and its estimates during the second.
    const auto entries =
        static_cast<double>(setup.framing.bins() * setup.framing.frames(shape.frames));
    return Cost{memory + 3 * sizeof(std::complex<double>) * entries, 2 * work};
  };
  return {.name = field_name + "-per-channel",
          .description = fmt::format(
              "The method {} on each channel alone: stereo without quaternions.", field_name),
          .channels = 2,
          .uses = Uses::solver,
          .cost = cost,
          .separate = std::bind_front(solve_each_channel, field),
          .song = song_by_channel(field)};
}

}  // namespace

std::vector<Method> pcp_methods() {
  return {one_solve("real", Field::real,
                    "PCP on the magnitudes of the channel mean's spectrogram, with the mixture's "
                    "phase put back. Mono."),
          one_solve("complex", Field::complex, "PCP on the channel mean's spectrogram. Mono."),
          one_solve("quaternion", Field::quaternion,
                    "PCP on L + Rj, from the two channels' spectrograms."),
          per_channel("real", Field::real), per_channel("complex", Field::complex)};
}

}  // namespace qpcp
