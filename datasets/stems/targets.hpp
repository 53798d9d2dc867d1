#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "datasets/stems/song.hpp"

// The rule that pairs estimates with references: each is scored against the node that it names.

namespace qpcp {

/// One source to be scored.
struct Target {
  std::string name;
  Files leaves;
  Files estimates;       ///< To be summed. If there are none, the mixture less the other of a pair.
  Sum reference{};       ///< Empty if the song has no such source.
  bool reported = true;  ///< False if it only counts as interference here.
  bool in_mean = false;
  Node node{};
  std::size_t namer = 0;  ///< The estimate whose name it goes by.
  Files namesakes{};      ///< The references that have its estimate's name.
  Files parts{};          ///< Other estimates that by their names lie within it.
};

/// What the names and the proofs cannot settle.
class Unsettled : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The leaves and estimates of all targets as one, where each sound is in its finest estimate that
/// has a reference.
Target finest(const std::vector<Target>& targets);

/// What two files may share, from the closest: their whole names in any letter case, their labels,
/// or what those mean.
enum class Spelling { name, label, meaning };

/// The references that have the estimate's name, in the closest spelling that any has.
Files namesakes(const std::vector<Stem>& references, const Stem& estimate,
                Spelling loosest = Spelling::meaning);

/// `audio` holds the references and then the estimates, and only proves sums; without it the names
/// alone decide. Throws Unsettled.
std::vector<Target> find_targets(const Song& song, const std::vector<Stem>& estimates,
                                 const Sketches* audio, const Remarks& remark);

/// Pairs identical names alone. Throws Unsettled.
std::vector<Target> find_namesakes(const Song& song, const std::vector<Stem>& estimates);

}  // namespace qpcp
