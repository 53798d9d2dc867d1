#pragma once

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "base/audio/sketch.hpp"
#include "datasets/stems/names.hpp"

// Sets and sums of a song's files, and how messages name them.

namespace qpcp {

/// Places in a list of files, in ascending order.
using Files = std::vector<std::size_t>;

inline bool contains(const Files& files, std::size_t file) {
  return std::ranges::binary_search(files, file);
}

Files joined(const Files& a, const Files& b);
Files without(const Files& a, const Files& b);

/// The first `count` places.
Files first_files(std::size_t count);

template <typename Predicate>
Files those(Files files, const Predicate& holds) {
  std::erase_if(files, std::not_fn(holds));
  return files;
}

/// The files at a gain of 1. `offset` is added to their places.
Sum plain_sum(const Files& files, std::size_t offset = 0);

/// Each file as a sum of its own.
std::vector<Sum> each_of(const Files& files);

/// The files whose gain has this sign.
Files terms_of(const Sum& sum, double sign);

/// "bass.wav", "drums/kick.wav" or "stream 2 (bass)".
std::string short_name(const SongFile& file);

/// "bass.wav, drums/ (3 files) and other.wav".
std::string describe(const std::vector<Stem>& files, const Files& chosen);

/// "mixture.wav - vocals.wav", or with whole paths.
std::string formula(const std::vector<Stem>& files, const Sum& sum, bool paths);

}  // namespace qpcp
