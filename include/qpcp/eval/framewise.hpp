#pragma once

#include <vector>

#include "qpcp/eval/bss_eval.hpp"

namespace qpcp {

/// BSS Eval v4, as in museval (Stöter, Liutkus and Ito, 2018): the image criteria on consecutive
/// frames, with distortion filters fitted to the whole track. Returns the frames of each source.
///
/// A last part shorter than a frame is dropped, unless it is the whole track. A frame in which any
/// reference or any estimate is silent is undefined for every source.
std::vector<std::vector<Scores>> bss_eval_frames(const ReferenceSet& references,
                                                 const std::vector<Signal>& estimates,
                                                 std::size_t frame_length);

struct Frame {
  std::size_t start = 0;
  std::size_t length = 0;
};

/// The same on any frames, which may overlap. Throws std::invalid_argument if there are none, or if
/// one is empty or reaches past the end.
std::vector<std::vector<Scores>> bss_eval_frames(const ReferenceSet& references,
                                                 const std::vector<Signal>& estimates,
                                                 const std::vector<Frame>& frames,
                                                 Criteria criteria = Criteria::images);

/// The frames of the first form, for a signal of `whole` samples.
std::vector<Frame> consecutive_frames(std::size_t whole, std::size_t frame_length);

/// Each figure's median over the frames that define it.
Scores median_scores(const std::vector<Scores>& frames);

}  // namespace qpcp
