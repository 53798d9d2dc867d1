#include "qpcp/methods/song_method.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

void require_song_channels(const Method& method, std::size_t channels) {
  if (method.channels > 1 && channels != method.channels) {
    throw std::invalid_argument(fmt::format(
        "has {}, but the {} method needs two",
        channels == 1 ? "one channel (mono)" : counted(channels, "channel"), method.name));
  }
}

Setup song_setup(const Method& method, int rate, const SongOptions& options) {
  const double hop = std::max(1.0, std::round(options.window_seconds * rate / 4));
  Setup setup{with_defaults(Json::object(), method.settings),
              {},
              {static_cast<std::size_t>(4 * hop), hop},
              profile_options(options.profile),
              options.refinement};
  setup.solver.k = options.k;
  return setup;
}

}  // namespace

std::vector<std::string> song_methods() {
  std::vector<std::string> names;
  for (const Method& method : methods()) {
    if (method.role == Role::pcp || method.role == Role::baseline) {
      names.push_back(method.name);
    }
  }
  return names;
}

std::string default_song_method() {
  return song_methods().at(
      static_cast<std::size_t>(SongOptions{}.method));  // The fields come first.
}

const Method& song_method(const std::string& name) {
  if (const std::vector<std::string> names = song_methods(); std::ranges::count(names, name) == 0) {
    throw std::invalid_argument(
        fmt::format("method is '{}', but must be one of {}", printable(name), join(names, ", ")));
  }
  return *method_for(name);
}

double song_memory_by(const Method& method, int rate, std::size_t channels, std::size_t frames,
                      const SongOptions& options) {
  require_song_channels(method, channels);
  if (method.song) {
    return method.song->memory(rate, channels, frames, options);
  }
  constexpr double kSignals = 4;  // The song, its copy in a recording, and the two parts.
  return kSignals * sizeof(double) * static_cast<double>(channels * frames) +
         method.cost(song_setup(method, rate, options), {rate, frames, channels, channels}).memory;
}

SourcePair separate_song_by(const Method& method, const Signal& song, const SongOptions& options,
                            std::vector<std::string>& warnings) {
  require_song_channels(method, song.channels.size());
  if (method.song) {
    return method.song->separate(song, options, warnings);
  }
  const Clip clip{"song", Incomplete{}};
  const Recording recording{song, {}, {}};
  Job job{clip, recording, {}, [&](double share) {
            if (options.progress) {
              options.progress(share);
            }
            return Progress::proceed;
          }};
  const Setup setup = song_setup(method, song.rate, options);
  SourcePair parts = std::get<SourcePair>(method.separate(setup, job)(setup.refinement));
  warnings = std::move(job.trace.warnings);
  parts.voice = with_channels(std::move(parts.voice), song.channels.size());
  parts.accompaniment = mix(song, parts.voice, -1);
  return parts;
}

}  // namespace qpcp
