#pragma once

#include <string>
#include <vector>

#include "runner/methods/method.hpp"

// Any method that needs only a mixture, on one song outside any run.

namespace qpcp {

/// What a user asks of a method for a song. What is left out is as in SongOptions.
struct SongRequest {
  std::optional<double> k{};
  std::optional<Recipe> recipe{};
  std::optional<Profile> profile{};
  ProgressSink progress{};
};

/// Whether a method has a use for a request's k, recipe and profile.
bool takes_pcp_options(const Method& method);

/// The names of the methods that need only a mixture.
std::vector<std::string> song_methods();

/// The one that `SongOptions` has by default.
std::string default_song_method();

/// Throws std::invalid_argument, listing them, unless it is one.
const Method& song_method(const std::string& name);

/// A slight overestimate of the peak bytes of `separate_song_by`, with the song itself. Throws
/// std::invalid_argument if the method cannot take the song, whose name should go before the
/// message.
double song_memory_by(const Method& method, int rate, std::size_t channels, std::size_t frames,
                      const SongRequest& request);

/// Two parts that have the song's rate, length and channels, and that sum to it. The method's
/// other settings are at their defaults. Throws as the above.
SourcePair separate_song_by(const Method& method, Signal song, const SongRequest& request,
                            std::vector<std::string>& warnings);

}  // namespace qpcp
