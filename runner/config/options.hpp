#pragma once

#include <optional>
#include <string>
#include <vector>

#include "qpcp/solver/options.hpp"
#include "runner/methods/caller.hpp"
#include "runner/methods/song_method.hpp"

// The rules for users' options: ranges, conflicts and defaults. A breach throws
// std::invalid_argument. Released Python programs got away with some, so those join `tolerated`
// instead, if that is given.

namespace qpcp {

/// The options of a solve that a user gave. See PcpOptions.
struct SolveRequest {
  std::optional<Profile> profile{};
  std::optional<double> k{};
  bool chooses_k = false;
  bool refits = false;
  std::optional<double> lambda{};
  std::optional<double> tolerance{};
  std::optional<int> max_iterations{};
  std::optional<Decomposition> decomposition{};
  std::optional<Precision> precision{};

  // For the profile optimal alone.
  std::optional<double> gap{};
  std::optional<double> noise{};
  bool estimates_noise = false;

  // For the paper's loop alone, as is single precision.
  std::optional<double> rho{};
  std::optional<double> mu0{};
  std::optional<double> mu0_scale{};
  std::optional<UpdateOrder> order{};
  std::optional<bool> extrapolate{};
};

/// The profile's options with the request's changes.
///
/// Without a profile it is `optimal`, unless an option of the paper's loop chooses that loop. Where
/// the size of the matrix is known, its `entries` choose the precision, unless `exact` or `fast` is
/// named.
PcpOptions resolve_solve(const SolveRequest& request, Caller caller,
                         std::optional<std::size_t> entries,
                         std::vector<std::string>* tolerated = nullptr);

/// Checks what is asked of a method for one song.
void check_song_request(const Method& method, const SongRequest& request, Caller caller,
                        std::vector<std::string>* tolerated = nullptr);

}  // namespace qpcp
