#include "runner/methods/song_method.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "qpcp/io/text.hpp"
#include "qpcp/solver/spellings.hpp"

namespace qpcp {
namespace {

void require_song_channels(const Method& method, std::size_t channels) {
  if (method.channels > 1 && channels != method.channels) {
    throw std::invalid_argument(fmt::format(
        "has {}, but the {} method needs two",
        channels == 1 ? "one channel (mono)" : counted(channels, "channel"), method.name));
  }
}

Setup song_setup(const Method& method, int rate, const SongRequest& request) {
  SongOptions options;
  options.k = request.k.value_or(options.k);
  options.profile = request.profile.value_or(options.profile);
  const Recipe recipe = request.recipe.value_or(Recipe::parse(kDefaultRecipe));
  // A method that declares settings of these names takes them from there.
  const Json settings{
      {"k", options.k}, {"refine", recipe.text()}, {"profile", name_of(options.profile)}};
  PcpOptions solver = profile_options(options.profile);
  solver.k = method.own_k.value_or(options.k);
  const double hop = std::max(1.0, std::round(options.window_seconds * rate / 4));
  return {with_defaults(takes_pcp_options(method) ? settings : Json::object(), method.settings),
          {},
          {static_cast<std::size_t>(4 * hop), hop},
          solver,
          recipe,
          song_settings(options)};
}

}  // namespace

bool takes_pcp_options(const Method& method) {
  return method.uses == Uses::solver ||
         std::ranges::count(method.settings, "refine", &Setting::name) > 0;
}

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
  return name_of(SongOptions{}.method);
}

const Method& song_method(const std::string& name) {
  if (const std::vector<std::string> names = song_methods(); std::ranges::count(names, name) == 0) {
    throw std::invalid_argument(
        fmt::format("method is '{}', but must be one of {}", printable(name), join(names, ", ")));
  }
  return *method_for(name);
}

double song_memory_by(const Method& method, int rate, std::size_t channels, std::size_t frames,
                      const SongRequest& request) {
  require_song_channels(method, channels);
  constexpr double kSignals = 3;  // The song and its two parts, unless the pipeline counts them.
  return (method.uses == Uses::solver ? 0 : kSignals) * sizeof(double) *
             static_cast<double>(channels * frames) +
         method.cost(song_setup(method, rate, request), {rate, frames, channels, channels}).memory;
}

SourcePair separate_song_by(const Method& method, Signal song, const SongRequest& request,
                            std::vector<std::string>& warnings) {
  require_song_channels(method, song.channels.size());
  const Clip clip{"song", Incomplete{}};
  const Recording recording{std::move(song), {}, {}};
  Job job{clip, recording, {}, [&](double share) {
            if (request.progress) {
              request.progress(share);
            }
            return Progress::proceed;
          }};
  const Setup setup = song_setup(method, recording.mixture.rate, request);
  SourcePair parts = std::get<SourcePair>(method.separate(setup, job)(setup.recipe));
  warnings = std::move(job.trace.warnings);
  if (method.uses != Uses::solver) {
    parts.voice = with_channels(std::move(parts.voice), recording.mixture.channels.size());
    parts.accompaniment = mix(recording.mixture, parts.voice, -1);
  }
  return parts;
}

}  // namespace qpcp
