#pragma once

#include <optional>
#include <string>
#include <vector>

#include "datasets/stems/files.hpp"
#include "qpcp/stems/remarks.hpp"

namespace qpcp {

/// A song's references as a tree. Its leaves add up to the mixture, so each sound counts once.
struct Song {
  std::vector<Stem> files;  ///< Each leaf has a node.
  Files leaves{};
  Files unplaced{};  ///< The leaves whose names tell no node, so that theirs is a default.
  /// The leaves in each file that holds others. If such a file is a leaf itself, as the mixture is
  /// when a stem is missing, it stands for what those leave of it.
  std::map<std::size_t, Files> members{};
  Files stand_ins{};  ///< Sums that are read in place of all their members.
  std::optional<std::size_t> mixture{};
  double gain = 1;          ///< At which the stems are read, since the mixture holds them so.
  Lag mixture_lag = 0;      ///< To be removed on reading.
  bool lagging = false;     ///< The mixture has a lag that stays.
  bool prescribed = false;  ///< A layout or a map gave every label.

  /// If there is a cause, only a map can tell what these files are.
  struct Doubt {
    std::string cause;
    Files files;
  } doubt{};

  /// The first cause is kept.
  void raise_doubt(const Files& about, const std::string& cause);

  /// Whether the mixture is proved to be the plain sum of these leaves, to within rounding.
  [[nodiscard]] bool adds_up(const Files& chosen, const Sketches* audio) const;

  [[nodiscard]] Files leaves_within(const Node& node) const;

  /// The leaves within what a name says, or else the one that holds it.
  [[nodiscard]] Files leaves_named(const Meaning& name) const;

  /// All leaves but the voice's.
  [[nodiscard]] Files accompaniment() const { return without(leaves, leaves_within(kVoiceNode)); }

  /// Names leaves for a message.
  [[nodiscard]] std::string describe(const Files& chosen) const;

  /// The leaves that a file holds.
  [[nodiscard]] Files leaves_of(std::size_t file) const;

  /// The files to read for these leaves.
  [[nodiscard]] Sum sum(Files chosen) const;

  /// The mixture's file, or else the sum of the leaves.
  [[nodiscard]] Sum mixture_sum() const { return mixture ? plain_sum({*mixture}) : sum(leaves); }
};

/// Without `audio` it goes by the names alone. With it, it removes the lag of a mixture from that,
/// unless the file is called `mixture` and `align` is not set.
Song understand_song(std::vector<Stem> files, Sketches* audio, bool align, const Remarks& remark);

/// Whether a file of these names the accompaniment, or they name MUSDB18's three parts of it.
bool names_whole_accompaniment(const std::vector<Node>& nodes);

}  // namespace qpcp
