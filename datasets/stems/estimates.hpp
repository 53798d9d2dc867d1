#pragma once

#include <functional>
#include <string>
#include <vector>

#include "datasets/stems/groups.hpp"
#include "datasets/stems/song_reader.hpp"

namespace qpcp {

/// What happens to an estimate that is not as long as its reference.
enum class Lengths {
  equal,     ///< It is refused.
  near,      ///< It is padded or cut, unless it is off by more than a quarter.
  any,       ///< It is padded or cut, as in museval.
  shortest,  ///< It is cut, and the caller cuts the references, to the shortest.
};

struct EstimateRules {
  Lengths lengths = Lengths::near;
  Resampling resampling = Resampling::band_limited;
  bool align = false;
  std::string on_lag;   ///< The advice that ends each warning or error.
  std::string on_swap;  ///< If empty, swaps are expected and pass in silence.
  std::string on_length;
};

struct Reference {
  const Signal* signal;
  std::string origin;  ///< For errors: a path, or "the clip".
};

/// The group's estimates in the rate, channels and length of their references. One without files
/// is `mixture` less the other. Warns of lags, likely swaps and changes of length.
std::vector<Signal> read_estimates(SongReader& reader, const TargetGroup& group,
                                   const std::vector<Reference>& references,
                                   const std::function<Signal()>& mixture,
                                   const EstimateRules& rules, const Remarks& remark);

}  // namespace qpcp
